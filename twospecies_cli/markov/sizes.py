"""How large a chain each method takes. Importing this loads no numerical library."""

EXACT_STATES = 1200  # unknowns of one exact linear system
ELIMINATED_STATES = 7000  # up to here, the stationary state is found however stiff the rates are
SQUARED_STATES = 1500  # up to here, an evolution reaches any time, by squaring its matrix
POLYNOMIAL_STATES = 2000  # for the eigenvalues from the exact characteristic polynomial
DENSE_BLOCK = 3000  # states of one momentum
_DENSE_WORK = 3 * 10**11  # the cube of that, summed over the momenta that are computed


def suits_dense(states: int, order: int) -> bool:
    """Return whether all eigenvalues can be found, given a symmetry of this order."""
    block = states // order
    return block <= DENSE_BLOCK and block**3 * (order // 2 + 1) <= _DENSE_WORK
