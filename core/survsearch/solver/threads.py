"""Our arrays are too small to gain from BLAS's threads, which on a busy machine wait for each other."""

from contextlib import AbstractContextManager
from functools import cache

from threadpoolctl import ThreadpoolController


@cache
def _pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[object]:
    """It acts at once, and as a context it gives the caller's setting back."""
    return _pools().limit(limits=1, user_api="blas")
