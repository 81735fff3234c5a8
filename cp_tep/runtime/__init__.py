"""What both solvers run on: budgets, progress, stopping, threads, processes and Dask."""
