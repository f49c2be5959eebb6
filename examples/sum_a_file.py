"""What is the sum, and how many digits can be believed?"""

from pathlib import Path

import levin

coefficients = levin.read(Path(__file__).with_name("euler-coefficients.csv"))
print(coefficients)

result = levin.accelerate(coefficients.at(0.5))
print(f"{result.text} ({result.status})")
print(result.message)
