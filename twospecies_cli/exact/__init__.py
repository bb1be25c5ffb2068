"""Exact numbers, which know no physics. Only `symbolic` imports sympy."""
