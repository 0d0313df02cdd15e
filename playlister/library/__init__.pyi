# What only some methods of Library need, loaded on first use so that `similar` stays quick.

from .copies import Copies as Copies
from .daily import make_daily_mixes as make_daily_mixes
from .evaluation import Evaluation as Evaluation
from .evaluation import evaluate as evaluate
from .info import LibraryInfo as LibraryInfo
from .info import read_info as read_info
from .map import Map as Map
from .map import make_map as make_map
from .mixes import Mix as Mix
from .mixes import make_mixes as make_mixes
from .mpd_queue import MpdQueue as MpdQueue
from .mpd_queue import read_mpd_queue as read_mpd_queue
from .planning import make_playlist as make_playlist
from .refitting import refresh as refresh
from .refitting import refreshing as refreshing
from .subsonic import SubsonicServer as SubsonicServer
from .taste import Taste as Taste
from .taste import judge as judge
from .taste import read_taste as read_taste
from .taste import reset as reset
