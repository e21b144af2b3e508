"""The constants of the preserving method. docs/method.md says how they were chosen."""

# Periods a decade at 5% damping, and iterations, before the finest grid takes over.
COARSE_STAGES = ((40, 2), (70, 3))
FINE_PERIODS = 140

# Weights against the mean square of the spectrum's relative residuals.
PENALTY = 2e-4
VELOCITY_WEIGHT = 0.5
DISPLACEMENT_WEIGHT = 1.0
BAND_DISPLACEMENT_WEIGHT = 0.1
HUSID_WEIGHT = 0.2
POLARISATION_WEIGHT = 0.1
POWER_WEIGHT = 0.05
REST_WEIGHT = 0.1
RIVAL_WEIGHT = 1.0

# A coefficient's freedom is its local amplitude, over the largest in its band, to this power.
LOCALITY = 0.4
HUSID_SPREAD = 3.0

# The start: the share of the way to the target that a smooth filter takes the seed.
FILTER_SHARE = 1.0
FILTER_SMOOTHING = 12
FILTER_REACH = 1.3

# The Levenberg-Marquardt parameter of each octave.
FIRST_RESTRAINT = 0.05
LEAST_RESTRAINT = 1e-4
RESTRAINT_FALL = 3.0
RESTRAINT_RISE = 4.0
ALLOWED_SURPRISE = 0.2
STEP_DISPLACEMENT_WEIGHT = 0.3
STEP_SHORT_PERIOD_WEIGHT = 1.0

# Residuals above EMPHASIS_KNEE times the mean gain weight.
EMPHASIS_KNEE = 2.0
EMPHASIS_POWER = 0.5
EMPHASIS_MEMORY = 0.5
MOST_EMPHASIS = 6.0

# The fit that is good enough to stop, and how much each iteration must gain to go on otherwise.
MEAN_GOAL = 0.004
WORST_GOAL = 0.03
LEAST_GAIN = 0.03
EASING = 0.85

# Jacobian entries below this share of their row's largest are left out.
DROP = 0.003
