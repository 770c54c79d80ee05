#!/usr/bin/env python3
"""A starter planner: slalom start --planner 'cmd:python3 examples/starter.py'

It reads a state response, and flies to each required target slowly enough to hit it exactly.
It tries several speeds, and prints a plan for each: Slalom sends the best. Points are complex numbers.
"""
import cmath
import json
import math
import sys


def hit_angle(offset, velocity):
    """The thrust that puts the mass on the target within this step, or None.

    At time s the mass can be anywhere at a distance of s*s/2 from where it would coast to.
    """
    def gap(s):
        return abs(offset - velocity * s) - s * s / 2

    # The latest crossing brakes the most.
    for i in range(50, 0, -1):
        early, late = (i - 1) / 50, i / 50
        if (gap(early) < 0) != (gap(late) < 0):
            for _ in range(30):
                middle = (early + late) / 2
                if (gap(middle) < 0) == (gap(early) < 0):
                    early = middle
                else:
                    late = middle
            return cmath.phase(offset - velocity * late)
    return None


def fly(targets, steps, braking):
    """A plan that counts on `braking`, a share of full thrust, to stop at each target."""
    position = velocity = 0j
    hits, plan = 0, []
    for _ in range(steps):
        offset = targets[hits % len(targets)] - position
        angle = hit_angle(offset, velocity)
        if angle is None:
            left = offset - velocity
            wanted = left * math.sqrt(2 * braking / (abs(left) + 0.5))
            angle = cmath.phase(wanted - velocity)
        else:
            hits += 1
        plan.append(angle)
        thrust = cmath.rect(1, angle)
        position += velocity + thrust / 2
        velocity += thrust
    return plan


game = json.load(sys.stdin)
required = [complex(float(point["x"]), float(point["y"])) for point in game["required"]]
for tenths in range(3, 11):
    print(json.dumps(fly(required, game["plan_length"], tenths / 10)), flush=True)
