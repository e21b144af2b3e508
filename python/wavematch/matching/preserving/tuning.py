"""The constants of the preserving method. docs/validation.md says how they were chosen.

A weight is against the mean square of the spectrum's relative residuals.
"""

# Periods a decade at 5% damping. Each step fits every other one, in turn.
COARSE_PERIODS = 60
COARSE_ITERATIONS = 3
FINE_PERIODS = 200
STRIDE = 2
# Several dampings cannot all fit closely, so their periods thin out as their number to this power.
DAMPINGS_EXPONENT = 0.33
SMOOTH_DENSITY = 0.6  # for RotD50, all of whose periods are fitted in each step

# The penalty on the relative change of each history.
ACCELERATION_PENALTY = 0.006
VELOCITY_PENALTY = 0.015
DISPLACEMENT_PENALTY = 0.05
DISPLACEMENTS_IN_PERIOD = 8  # control points in the longest period
# A variable's local scale is its local amplitude, over the largest in its band, to this power.
LOCAL_SCALE_EXPONENT = 0.2

# A secondary peak, or an oscillator outside the range, gets a row once it is this near its bound.
ACTIVE_MARGIN = 0.015
SECONDARY_PEAK_WEIGHT = 0.4
# Outside the range, out to this factor on either side and at so many periods a decade, the spectrum
# stays under the higher of the target and the seed. The search may stop once it is within the goal.
UPPER_BOUND_REACH = 4
UPPER_BOUND_PERIODS = 35
UPPER_BOUND_WEIGHT = 0.25
UPPER_BOUND_GOAL = 0.07

HUSID_WEIGHT = 1.5
HUSID_GAP = 0.01  # a smaller gap is free
POLARISATION_WEIGHT = 0.5
POWER_WEIGHT = 1.0
REST_WEIGHT = 1.0
END_ACCELERATION_WEIGHT = 30.0

# A seed is quiet until it has ONSET_SHARE of its energy, and once it has only TAIL_SHARE left. A
# wavelet is not tapered if that is over within QUIET_REACH strides of its centre.
ONSET_SHARE = 0.02
TAIL_SHARE = 0.005
QUIET_REACH = 2
# On the change of velocity in the quiet, and of acceleration at the first moments, over the peaks.
ONSET_WEIGHT = 0.03
TAIL_WEIGHT = 0.0002
START_WEIGHT = 2.0

# The measures of damage are, in order: strong structures, weak ones, sliding, the peak velocity
# and the energy. Beyond Huber's delta, in ln amplitude, a measure's error pulls no harder.
DAMAGE_WEIGHTS = (0.2, 0.2, 0.6, 0.06, 0.5)
HUBER_DELTA = 0.05
# The share of the seed's raggedness that a goal gives back. At 1 the goals are unbiased, but a row
# stops short of its goal, so those that pull upward aim higher, and the first lower.
GOAL_OFFSET_SHARES = (0.5, 1.6, 2.5, 1.0, 2.5)
# One spectrum binds two components less than it does one, so their rows stop less short.
PAIR_OFFSET_FACTOR = 0.7
MOST_RAGGEDNESS = 0.3  # in ln amplitude; more is a difference of shape, and adds no offset
# The share of each row's direction that is the seed's own gradient. The rest is the record's, where
# the seed has at least STRONG_SHARE of its greatest power.
SEED_SHARES = (0.2, 0.2, 0.5, 0.2, 1.0)
STRONG_SHARE = 0.2
SLIDING_THRESHOLDS = (0.06, 0.12)  # of the target's peak

PULSE_WEIGHT = 5.0
COMPETING_WAVELET_SHARE = 0.85  # of the pulse, below which another wave is held

# These weights rise with the spectrum's. A peak aims LIMIT_MARGIN inside its limit.
LIMIT_WEIGHT = 0.3
LIMIT_MARGIN = 0.02
PEAK_ACCELERATION_WEIGHT = 0.1
STRONG_MOTION_WEIGHT = 0.01
STRONG_MOTION_HEADROOM = 1.15
INDEPENDENCE_WEIGHT = 0.3
# On the change below a filter's corner, over the seed's energy. It rises as the displacement of a
# cosine does, down to the corner over MOST_CORNER_RATIO.
CORNER_WEIGHT = 100.0
MOST_CORNER_RATIO = 10.0
# Between bounds, the periods are so many times denser: a spectrum's troughs are sharp, and one that
# falls between two periods would break a bound unseen. The goal for the mean misfit is wider.
BOUNDED_DENSITY = 2
BOUNDED_GOAL_FACTOR = 3.0

# The filter that gives the start.
FILTER_GAIN = 0.4  # to keep damage, it also lifts by this times the deviation of ln(seed / target)
FILTER_SMOOTHING = 35  # checked periods on either side
FILTER_REACH = 1.5  # the gain is back to 1 this factor outside the range

# The Levenberg-Marquardt parameter of each octave. It falls while the squared error of the linear
# model is below ALLOWED_MODEL_ERROR of the squared residuals, and else rises by the factor at most.
# Several dampings need larger changes, and keep larger residuals. So their number divides the least
# and multiplies the weight on short periods, and its root divides the allowed error.
FIRST_LM_LAMBDA = 0.1
LEAST_LM_LAMBDA = 0.001
LM_LAMBDA_FACTOR = 4
ALLOWED_MODEL_ERROR = 0.5
STEP_SHORT_PERIOD_WEIGHT = 0.15

# A residual above IRLS_THRESHOLD times the mean always gets a row. It gains weight as IRLS_POWER of
# that excess, up to the most, and loses it again over a few steps.
IRLS_THRESHOLD = 4
IRLS_POWER = 0.5
IRLS_MEMORY = 0.8
MOST_IRLS_WEIGHT = 5

# The fit that is good enough to stop. After STRICT_ITERATIONS on the fine periods, each one relaxes
# these goals by RELAXATION, up to GOOD_GOAL_RATIO times.
MEAN_GOAL = 0.0035
WORST_GOAL = 0.035
STRICT_ITERATIONS = 12
RELAXATION = 0.1
GOOD_GOAL_RATIO = 1.75
# Each of those iterations also raises the fit's weight by WEIGHT_GROWTH, and is idle if it gains
# less than LEAST_GAIN. The lists are for a fit that is good, for one that is only inside the
# tolerance, for one that has lost its pulse, and for one outside the tolerance.
WEIGHT_GROWTH = 3
MOST_WEIGHT_FACTORS = (4, 30, 2, 100)
STUCK_WEIGHT_FACTOR = 500  # for a tolerable fit that has stopped gaining, or one that stays outside
LEAST_GAIN = 0.03
PATIENCE = (3, 7, 12, 20)
DAMPINGS_PATIENCE = (3, 5, 12, 6)  # for several dampings, which seldom reach the goals

# Jacobian entries below this share of their row's largest are left out.
DROP_TOLERANCE = 0.003
CONTROL_DROP_TOLERANCE = 0.001
