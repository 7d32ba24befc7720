"""One offline HTML page on a case."""
