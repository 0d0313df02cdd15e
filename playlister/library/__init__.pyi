# What only some methods of Library need, loaded on first use so that `similar` stays quick.

from .artists_and_albums import GroupMatch as GroupMatch
from .artists_and_albums import find_similar_groups as find_similar_groups
from .axes_map import Map as Map
from .axes_map import make_map as make_map
from .daily_mixes import make_daily_mixes as make_daily_mixes
from .evaluation import Evaluation as Evaluation
from .evaluation import evaluate as evaluate
from .explaining import explained as explained
from .feedback import Taste as Taste
from .feedback import judge as judge
from .feedback import read_taste as read_taste
from .feedback import reset as reset
from .info import LibraryInfo as LibraryInfo
from .info import read_info as read_info
from .mixes import Mix as Mix
from .mixes import make_mixes as make_mixes
from .mpd_queue import MpdQueue as MpdQueue
from .mpd_queue import read_mpd_queue as read_mpd_queue
from .playlist import Request as Request
from .playlist import make_playlist as make_playlist
from .radio.loop import run_radio as run_radio
from .radio.programme import Programme as Programme
from .similar import find_similar as find_similar
from .subsonic import SubsonicServer as SubsonicServer
from .tracks import list_tracks as list_tracks
