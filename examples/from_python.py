"""Builds a model in Python, has hpcrel verify it, and reads the result. hpcrel must be on the PATH."""
import json
import subprocess

variables = {"R": {"dist": "normal", "mean": 200, "sd": 20}, "S": {"dist": "normal", "mean": 100, "sd": 15}}
model = {"variables": variables, "limit_states": {"g": "R - S"}}
done = subprocess.run(["hpcrel", "verify", "-", "--format", "json"],
                      input=json.dumps(model), stdout=subprocess.PIPE, encoding="utf-8")
result = json.loads(done.stdout)
print(result["status"], result["pf"], result["cov"], result["form"]["beta"])
