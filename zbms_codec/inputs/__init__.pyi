from .model import Reading as Reading, ReadOptions as ReadOptions
from .reader import read as read
