"""Whether the ends of an open chain keep it integrable, by Sklyanin's reflection equation."""
