#!/usr/bin/env python3
"""A starter planner. Play it with: npm start -- --planner 'cmd:python3 examples/starter.py'

It reads a game as JSON, and flies to each required target slowly enough to hit that target exactly.
Points are complex numbers. Two optional arguments, BRAKING and SLACK, are passed to `fly`.
Without arguments it tries several values of BRAKING and prints a plan for each, and Slalom sends the best plan.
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


def fly(targets, steps, braking, slack=0.5):
    """Returns a plan: one angle of thrust for each step.

    `braking`, from 0.1 to 1, is the share of full thrust that the plan counts on for stopping at each target.
    `slack`, above 0, lowers the speed close to a target.
    """
    position = velocity = 0j
    hits, plan = 0, []
    for _ in range(steps):
        offset = targets[hits % len(targets)] - position
        angle = hit_angle(offset, velocity)
        if angle is None:
            left = offset - velocity
            wanted = left * math.sqrt(2 * braking / (abs(left) + slack))
            angle = cmath.phase(wanted - velocity)
        else:
            hits += 1
        plan.append(angle)
        thrust = cmath.rect(1, angle)
        position += velocity + thrust / 2
        velocity += thrust
    return plan


def main():
    game = json.load(sys.stdin)
    required = [complex(float(point["x"]), float(point["y"])) for point in game["required"]]
    arguments = [float(text) for text in sys.argv[1:]]
    choices = [arguments] if arguments else [[tenths / 10] for tenths in range(3, 11)]
    for choice in choices:
        print(json.dumps(fly(required, game["plan_length"], *choice)), flush=True)


if __name__ == "__main__":
    main()
