"""The constants of the preserving method. docs/method.md says how they were chosen."""

# Periods a decade at 5% damping, and iterations, before the finest grid takes over.
COARSE_PERIODS = 80
COARSE_STRIDE = 2
COARSE_ITERATIONS = 6
FINE_PERIODS = 200
FINE_STRIDE = 2
ROTATE = 1
EXTRA_KNEE = 1.5

# Weights against the mean square of the spectrum's relative residuals.
PENALTY = 0.0003
VELOCITY_WEIGHT = 1.0
DISPLACEMENT_WEIGHT = 0.5
BAND_DISPLACEMENT_WEIGHT = 0.03
HUSID_WEIGHT = 0.03
POLARISATION_WEIGHT = 0.1
POWER_WEIGHT = 0.05
REST_WEIGHT = 0.5
RIVAL_WEIGHT = 0.7

# A coefficient's freedom is its local amplitude, over the largest in its band, to this power.
LOCALITY = 0.25
HUSID_GAP = 0.02
HUSID_APART = 12
DISPLACEMENT_CORRELATION = 0.85
CORRELATION_WEIGHT = 0.01

# The start: the share of the way to the target that a smooth filter takes the seed.
FILTER_SHARE = 0.75
FILTER_SMOOTHING = 25
FILTER_FADE = 0.7
FILTER_REACH = 1.3

# The Levenberg-Marquardt parameter of each octave.
FIRST_RESTRAINT = 0.025
LEAST_RESTRAINT = 6e-4
RESTRAINT_FALL = 3.0
RESTRAINT_RISE = 4.0
ALLOWED_SURPRISE = 0.1
STEP_DISPLACEMENT_WEIGHT = 0.15
STEP_SHORT_PERIOD_WEIGHT = 0.3

# Residuals above EMPHASIS_KNEE times the mean gain weight.
EMPHASIS_KNEE = 2.5
EMPHASIS_POWER = 0.4
EMPHASIS_MEMORY = 0.5
MOST_EMPHASIS = 3.0

# The fit that is good enough to stop, and how much each iteration must gain to go on otherwise.
MEAN_GOAL = 0.0037
WORST_GOAL = 0.035
LEAST_GAIN = 0.03
EASING = 1.6
MOST_EASING = 3.0
MOST_EASING_OUTSIDE = 30.0
PATIENCE = 4
PATIENCE_OUTSIDE = 10

# Jacobian entries below this share of their row's largest are left out.
DROP = 0.002
