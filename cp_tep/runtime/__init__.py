"""What both solvers run on. Nothing here knows a month or a timetable.

| module | job |
|---|---|
| `budget` | how long a run may go on, and how it is stopped |
| `run` | the best solution and the bound, which the threads of a run share |
| `watching` | the caller's side of a run: the clock, `progress` and the callbacks |
| `threads` | work in parallel |
| `processes` | a call in a child process, which can be killed |
| `executors` | many such calls, on this machine or on a Dask cluster |
"""
