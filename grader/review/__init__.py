"""The review page's data: what it shows, and what a marker's keys decide."""
