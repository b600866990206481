from .reader import read as read
from .reading import Input as Input, Reading as Reading, ReadOptions as ReadOptions
