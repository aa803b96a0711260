from ._decide import check
from ._formats import parse, read
from ._network import Network, Reaction
from ._errors import InputError
