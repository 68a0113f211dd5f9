"""Drive and score a core with Perigee's vectors and model, from cocotb."""

from ._bench import Bench, Result
from ._constants import Flag, Op, Status
from ._errors import Failure, PerigeeError
from ._predictor import Predictor
from ._suite import Suite
from ._vector import Request, Response, Vector

__all__ = [
    "Bench",
    "Failure",
    "Flag",
    "Op",
    "PerigeeError",
    "Predictor",
    "Request",
    "Response",
    "Result",
    "Status",
    "Suite",
    "Vector",
]
