"""The constants that change which list Risk List or Checklist finds, each with its reason.

"Tuned" means chosen by held-out AUC on the 24 tables of doc/accuracy.md. `benchmarks.ablation`
turns each device off by its constant, so they are read as `tuning.NAME` when they are needed.
"""

# The objective, in which the list with no rules costs 1.

#: The shares of the paper's loss, of its smooth form, and of the pairs in the wrong order. Tuned.
LOSS, SMOOTH_LOSS, WRONG_PAIRS = 0.25, 0.25, 0.5
#: A rule must gain about 0.001 of AUC, and a condition a little less. Tuned for about six rules.
RULE_PRICE, CONDITION_PRICE = 0.001, 0.0007
#: For each value of a set after its first, as it must be read too.
VALUE_PRICE = 0.0003
#: A longer set of values is hard to read, and is only proposed where the rows call for it.
MAX_SET_VALUES = 8
#: A checklist's column is a thing to measure, so it costs more than a further sign on it.
COLUMN_PRICE, SIGN_PRICE = 0.0007, 0.0004
#: For each point of a sign after its first: small numbers are easier to add up.
POINT_PRICE = 0.0001
#: For a sign above a cut together with one below a cut, on one column. Most zigzags are noise.
TURN_PRICE = 0.002

# The candidate conditions.

#: Cuts near a column's quantiles. More gained nothing.
QUANTILE_CUTS = 16
#: Whether to cut also where the class changes, and to propose sets of a category's values.
CLASS_CUTS = VALUE_SETS = True
#: A category whose values read as steps gets runs of them. More values are codes, as of shops.
MAX_STEPS = 20
#: A condition must cover this share of one class. Rarer ones fit single rows.
MIN_SUPPORT = 0.03
#: A rule must capture 1% of the rows or, if that is less, a quarter of the smaller class.
SHARE_OF_ROWS, SHARE_OF_CLASS = 0.01, 0.25
#: And never fewer cases than this, the usual least count for a proportion.
MIN_RULE_ROWS = 5
#: A smaller group stands if it is likelier by this log ratio that its rate lies this share of the
#: way from the base rate to 1, than at the base rate. It finds ten frauds among 10,000 rows.
SURE_GAIN, SURE_RATE = 15.0, 0.8

# Distillation.

#: With this many rows in the smaller class, smoothing gains nothing. Tuned.
SMOOTHED_BELOW = 3000
#: The teacher is the mean of three models with these votes: they err in different ways.
FOREST_VOTE = BOOSTING_VOTE = LOGISTIC_VOTE = 1
#: The vote of logistic regression falls with this power of its fit, as it would blur steps.
LOGISTIC_VOTE_POWER = 4
#: Its ridge, on standardised ranks. Tuned.
LOGISTIC_RIDGE = 20.0
#: In the forest and in boosting, at which a mean has settled. The rate is tuned for so many.
TREES, LEARNING_RATE = 100, 0.06
#: A forest's leaves give probabilities, which purer leaves would make noisy. Tuned.
MIN_ROWS_IN_LEAF = 6
#: More synthetic rows cost time and gained nothing.
SYNTHETIC_ROWS = 8000
#: A synthetic row takes each cell, with this chance, from one of so many nearest rows, as in MUNGE
#: (Bucila, Caruana and Niculescu-Mizil 2006).
BORROWED, NEIGHBOURS = 0.5, 30
#: The synthetic rows weigh as much as the real ones where the smaller class has this many. Tuned.
EVEN_AT = 20_000

# The searches.

#: On fewer smoothed rows, a risk list's rule is only replaced by one that is like it. Tuned.
WIDE_SEARCH_FROM = 1200
#: A larger table is searched on a sample with this many rows of each class, and then polished.
SAMPLE_OF_A_CLASS = 12_000
#: Two signs are near twins if they differ on less than this share of each class. One is enough.
TWINS = 0.05
#: With so many points unused, the signs are tried at twice their points. Beside one dominant
#: column, a whole point is too much for any other.
SPARE_POINTS = 3

# The probabilities.

#: Rows at the base rate that are added to each rule: few for a clean class, more for a noisy one.
#: Tuned so that the top rule's probability holds on new rows.
LEAST_SHRINKAGE, MOST_SHRINKAGE = 2, 12
#: The same for a checklist's levels, which are chosen among far fewer.
LEVEL_SHRINKAGE = 5


# What the real rows must support: first the columns.

#: A column matters beyond doubt if noise would do as well, in any of the columns, this seldom.
BEYOND_DOUBT = 0.01
#: The i-th column passes if, at its p-value, max(0.07·i, 0.008·i³) columns of noise would. The
#: first is Benjamini and Gavrilov's (2009) limit on false discoveries. The second loosens it where
#: many columns are real, since noise then seldom gets from the candidates into the list.
FALSE_DISCOVERIES, CROWDING = 0.07, 0.008
#: How often noise may pass for two columns that matter only together.
FALSE_PAIRS = 0.02
#: Of the chance that a column is allowed, this share goes to its trend, which most real ones have.
TREND_SHARE = 0.85

# Then whether the class is sharp: a few rules explain it, so that nothing is smoothed.

#: So many rules must beat the columns' trends by this log likelihood for each condition, which is
#: about what the choice of a cut gains by chance.
SHARP_RULES, SHARP_PRICE = 4, 4.0
#: And if they barely do, no column may add anything with a p-value below this.
LEFT_OVER = 0.1

# And last each part of the list, in log likelihood on the real rows.

#: A condition must add the logarithm of the number of candidates, and this much more.
CONDITION_GAIN = 0.5
#: Two neighbouring rules must differ by this much, which chance gives about once in 140 times.
STEP_GAIN = 3.0
#: Along a smoothed trend, by 1 for so many cases of the smaller class, but by at least this much.
#: Stricter limits cost held-out AUC on small tables.
CASES_FOR_A_GAIN, LEAST_STEP_GAIN = 1000, 0.1
#: A weaker condition stays if on the smoothed rows it adds this share of what the list adds, or a
#: sign this share of that. Where the list adds under `CLEAR_LIST`, the share shrinks. Tuned.
SMOOTHED_SHARE, SIGN_SHARE, CLEAR_LIST = 0.005, 0.3, 200
#: A set of values must add the logarithm of the number of such sets, or this share of it where the
#: smoothed rows bear it out too.
SORTING_GAIN = 0.5
