"""The lecturer's desk: what the review page shows, and what its keys decide."""
