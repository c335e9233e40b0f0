"""Small failure probabilities by FORM and SORM, checked by sampling.

    result = hpcrel.verify("tie-rod.toml", cov=0.002)
    result.status, result.pf, result.form.beta

Each function runs the command of the same name of the tool hpcrel, which this package brings along.
"""

from . import results
from ._analyses import design, run, sensitivity, sweep, system, verify
from ._commands import assess, bench, devices, example, examples, repeat, study
from ._functions import vectorized
from ._models import Model
from ._scipy import from_scipy
from .errors import DoubtfulWarning, HpcrelError, InputError, ModelError, ToolError

__all__ = [
    "DoubtfulWarning",
    "HpcrelError",
    "InputError",
    "Model",
    "ModelError",
    "ToolError",
    "assess",
    "bench",
    "design",
    "devices",
    "example",
    "examples",
    "from_scipy",
    "repeat",
    "results",
    "run",
    "sensitivity",
    "study",
    "sweep",
    "system",
    "vectorized",
    "verify",
]

__version__ = "0.2.0"
