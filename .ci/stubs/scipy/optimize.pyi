from collections.abc import Callable

import numpy as np

def brentq(
    f: Callable[[float, float], float], a: float, b: float, args: tuple[float], xtol: float
) -> float: ...
def linear_sum_assignment(costs: np.ndarray) -> tuple[np.ndarray, np.ndarray]: ...
