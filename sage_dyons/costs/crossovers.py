"""The sizes at which one way to do a step overtakes another."""

# A call to a library that takes longer than this goes to a child process, which Ctrl-C can kill.
# The time of a factorisation is far less certain.
CHILD_SECONDS, CHILD_FACTORING_SECONDS = 1, 0.2
# These take about a second, or half of one: the bits of a product of series, the work of a product
# of matrices, the unknowns of a linear system, and the terms of a series modulo a prime.
LONG_SERIES_BITS, LONG_MATRIX_WORK, LONG_SYSTEM = 1.5e8, 3e7, 200
LONG_MODULAR_TERMS = 6 * 10**4
# So do the bits of a number whose primality is tested.
LONG_PRIME_BITS = 4096

# A series of fewer terms is always quick, and is not worth loading one of Sage's routines for.
FEW_TERMS = 1000
# An eta quotient of this many terms is divided modulo a prime.
LONG_QUOTIENT = 20000
# Kloosterman sums up to this precision are kept, since the late terms of a series share them.
SHORT_SUM_BITS = 1024

# Up to this argument a factor d_1 fits in a machine word. About a larger one, a run is short.
LIGHT_ARGUMENT = 16
# So few values of d_1 are always quicker one by one than as a long sum.
FEW_VALUES = 16

# Work modulo primes goes in pieces of about so many doubles, which stay in the processor's cache.
CONES_PIECE, LADDER_PIECE = 2**18, 2**16
# So many columns of one of the ladder's lower forms are divided together, in that cache.
FEW_COLUMNS = 16
# The cones take as many primes together as make an array of this many. Many indices need more such
# arrays at once.
PRIMES_PIECE, PRIMES_PIECE_FOR_MANY = 2**22, 2**20
# More powers of p than this are best found together, at values of Q.
FEW_POWERS = 12
# In spectral flow, the orders of one block share a matrix product for all that flows from earlier
# blocks, and those of one step are solved together. Both are counted in periods.
FLOW_BLOCK, FLOW_STEP = 32, 8

# Below this size a dyon is counted or refused so soon that nothing needs to look ahead. Of the
# larger ones in a batch, so many black holes and so many decays are estimated first.
SMALL_DYON, MOST_FORESEEN = 10**4, 32
