"""The planner's desk: a page on this computer, in front of the library's calls."""
