"""Writing into a lecturer's folder: one command at a time, all files or none, and replacing only our own files."""

from reference.staging.folder import Folder, claimed, finish_interrupted
from reference.staging.manifest import Written, found, read_runs
from reference.staging.names import file_stem

__all__ = ["Folder", "Written", "claimed", "file_stem", "finish_interrupted", "found", "read_runs"]
