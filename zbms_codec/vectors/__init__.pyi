from .coverage import Cover as Cover, cover as cover
from .faults import FAULTS as FAULTS
from .files import (
    write_csv as write_csv,
    write_folder as write_folder,
    write_json_lines as write_json_lines,
)
from .generator import generate as generate
from .vector import Vector as Vector
