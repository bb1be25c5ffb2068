"""Whether the ends of an open chain keep it integrable, by Sklyanin's reflection equation.

An integrable bulk has an R-matrix. An end keeps the chain integrable if it has a K-matrix that
solves the reflection equation with that R-matrix, and both ends must reflect the spectral parameter
in the same way. The modules are best read in this order:

    rmatrix      the R-matrix of each family
    equation     the reflection equation, and its expansion in the spectral parameter u
    third_order  the order u³, which decides whether an end can pass
    kmatrix      the K-matrix of an end that passes, and its proof for integer rates
    symbolic     the same two steps for irrational and symbolic rates
    classes      the four classes of ends of a ranked ASEP
    decision     both ends together
    boundary     the result as it is reported, with near misses
"""
