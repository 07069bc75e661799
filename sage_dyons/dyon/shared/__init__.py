"""The methods that a dyon and a pair of charge vectors share, as sums of sectors."""

from .index import Counted
from .showing import Shown


class Shared(Counted, Shown):
    pass
