"""Finding a class list's header, ids and names, and the rows that are not students."""
