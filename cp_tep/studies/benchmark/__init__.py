"""Methods side by side: one process a run, every plan checked."""
