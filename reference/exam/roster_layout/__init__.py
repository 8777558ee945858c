"""Where a class list keeps its header, its ids and its names, and which of its rows are not students."""
