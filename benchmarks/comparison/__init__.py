"""The measures of benchmarks/compare. A new one is a function marked @measure in a module that is imported here."""
from . import rates, processes, precision, devices, long_runs
from .report import MEASURES, describe_machine, print_rows
from .session import Session
from .workers import Unavailable
