"""The constants of the preserving method. docs/method.md says how they were chosen."""

# Periods a decade at 5% damping. Each step fits every other one, in turn, and any whose misfit
# peaks at more than EXTRA_KNEE times the mean.
COARSE_PERIODS = 70
COARSE_ITERATIONS = 5
FINE_PERIODS = 180
STRIDE = 2
EXTRA_KNEE = 2.0

# The penalty on the change, against the mean square of the spectrum's relative residuals. Within
# it, the relative change in acceleration weighs 1, and these weigh velocity and displacement.
PENALTY = 3e-4
VELOCITY_WEIGHT = 1.5
DISPLACEMENT_WEIGHT = 1.0  # at the watched samples
BAND_DISPLACEMENT_WEIGHT = 0.02  # by octave, which also sees between those samples
# A coefficient's freedom is its local amplitude, over the largest in its band, to this power.
LOCALITY = 0.2

# The other residual terms, also against that mean square.
RIVAL_WEIGHT = 0.7
HUSID_WEIGHT = 0.04
HUSID_GAP = 0.02  # a smaller gap is free
CORRELATION_WEIGHT = 0.01
DISPLACEMENT_CORRELATION = 0.85  # a higher one is free
POLARISATION_WEIGHT = 0.1
POWER_WEIGHT = 0.05
REST_WEIGHT = 1.0
JUMP_WEIGHT = 30.0

# The filter that gives the start.
FILTER_SHARE = 0.7  # of the way to the target, on a log scale
FILTER_SMOOTHING = 30  # checked periods on either side
FILTER_REACH = 1.4  # the gain is back to 1 this factor outside the range
FILTER_FADE = 0.7  # of the longest period, at the record's ends

# The Levenberg-Marquardt parameter of each octave. It falls while the squared error of the linear
# model is below ALLOWED_SURPRISE of the squared residuals, and rises otherwise.
FIRST_RESTRAINT = 0.025
LEAST_RESTRAINT = 1e-3
RESTRAINT_FALL = 3.0
RESTRAINT_RISE = 4.0
ALLOWED_SURPRISE = 0.15
STEP_DISPLACEMENT_WEIGHT = 0.15
STEP_SHORT_PERIOD_WEIGHT = 0.4

# Residuals above EMPHASIS_KNEE times the mean gain weight, and lose it again over a few steps.
EMPHASIS_KNEE = 3.0
EMPHASIS_POWER = 0.4
EMPHASIS_MEMORY = 0.7
MOST_EMPHASIS = 5.0

# The fit that is good enough to stop. Short of it, an iteration that gains less than LEAST_GAIN is
# idle, and raises the fit's weight by EASING. The triples are for a fit that is
# good, meaning within GOOD times the goals, for one that is only inside the tolerance, and for one
# that is outside it.
MEAN_GOAL = 0.0037
WORST_GOAL = 0.035
GOOD = 1.7
LEAST_GAIN = 0.03
EASING = 1.5
MOST_EASING = (2.0, 6.0, 2.0, 30.0)
PATIENCE = (2, 7, 12, 10)

# Jacobian entries below this share of their row's largest are left out.
DROP = 0.002

DISPLACEMENTS_IN_PERIOD = 4
WATCH_DROP = 0.001
ONSET_SHARE = 0.02
TAIL_SHARE = 0.005
QUIET_RAMP = 0.5
QUIET_REACH = 2.0
QUIET_EDGE = 0.4
QUIET_SPACING = 0.15
QUIET_FLOOR = 0.2
QUIET_MOST = 12
ONSET_RATIO = 1.2
TAIL_RATIO = 1.6
ONSET_WEIGHT = 0.0018
TAIL_WEIGHT = 0.00018
KICK_TIMES = (0.03, 0.07, 0.11, 0.15)
KICK_WEIGHT = 0.3
YIELDING_PERIODS = (0.16, 3.0)
LENGTHENING = 1.6
REDUCTIONS = ((1.8,2.2), (3.7,7.5,5,9))
D_SHIFT = 0.5
YIELDING_WIDTH = 0.5
HARDENING = 0.05
SLIDING_THRESHOLDS = (0.05, 0.12)
SLIDING_EXPONENT = 1.0
FILTER_CUT = 0.7
FILTER_GAIN = 0.0
COARSE_WEIGHT = 1.0
RIVAL_MARGIN = 0.004
STRICT_ITERATIONS = 5
RELAXATION = 0.05
EASING_GAIN = 0.12
ENERGY_EXPONENT = 0.5
DAMAGE_STEP = 0.025
DAMAGE_POWERS=(1.05,1.1,2,1,2)
DAMAGE_WEIGHTS=(.02,.005,.04,.002,.04)
MOST_CREDIT=.4
LIFT=(.8,1.2,1.8,1,1.3)
DAMAGE_KNEE=(.05,.04,.04,.04,.03)
PULSE_WEIGHT = 0.3
PULSE_RIVAL_WEIGHT = 0.3
PULSE_RIVAL_SHARE = 0.85
GROUP = 16
CORRELATION_SPAN=0.1
CREDIT_FADE=1.3
PULSE_SHAPE_WEIGHT = 0.1
MIX=(.2,.2,.5,.2,.5)
ENV_W=1.5
ENV_TOP=0.3
DAMAGE_STRIDE=2
NP=16
