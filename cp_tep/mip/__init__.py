"""The integer program of the papers, and the methods that solve it with HiGHS or SCIP."""
