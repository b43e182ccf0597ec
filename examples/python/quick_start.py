"""From an order sheet to a file for the cutter: python quick_start.py examples/flanges.csv"""

import sys

import roundel
from roundel import Container, Objective, Problem, Rectangle

plate = Container(id="plate", shape=Rectangle(width=3000, height=1500), cost=410)
problem = Problem(objective=Objective.MIN_COST, unit="mm", gap=5, containers=[plate])
result = roundel.solve(roundel.with_items(problem, sys.argv[1]), time_limit=2)
result.save("plan.dxf")
print(result)
