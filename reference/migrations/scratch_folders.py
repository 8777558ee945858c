"""The scratch folder that release 0.1.0 left if it was killed. It kept no journal."""

import os
from collections.abc import Iterator
from pathlib import Path

RELEASED_OLD = "old"  # the subfolder into which it moved the files that it replaced


def displaced_files(scratch: Path) -> Iterator[Path]:
    """Yield the earlier outputs that were moved into `scratch`, and whose new versions never took their place."""
    return (file for file in (scratch / RELEASED_OLD).glob("*") if not os.path.lexists(scratch.parent / file.name))
