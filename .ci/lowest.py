"""Print each library that users install, at the lowest version that pyproject.toml allows."""

import re
import tomllib

with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
for_users = (line for name in extras.keys() - {"dev", "bench"} for line in extras[name])
for requirement in *project["dependencies"], *for_users:
    print(re.sub(r">=([^,]+).*", r"==\1", requirement))
