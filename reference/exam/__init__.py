"""An exam and what belongs to it: its file, its roster, its key and the answers to one variant."""
