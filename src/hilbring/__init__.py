from hilbring.hilb import Hilb
from hilbring.surfaces.surface import Surface
__version__ = "0.1.0"
