/* What an optimizer in C or C++ sees of a cecbench run. Nothing has to be linked.
 *
 * Build a shared library with a function   void optimize(cecbench_run *run)
 * and name it in a campaign as             c:libmine.so:optimize
 * In C++, declare that function extern "C".
 */
#ifndef CECBENCH_H
#define CECBENCH_H

#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct cecbench_option {
    const char *name;
    double value;
    int64_t was_read;
} cecbench_option;

/* Later releases only add fields at the end. */
typedef struct cecbench_run cecbench_run;
struct cecbench_run {
    void *state; /* cecbench's own */

    /* Counts n points, row after row, and writes their values. Returns nonzero while the run
     * goes on. Points past the end of the run are not counted, and get infinity. */
    int (*evaluate)(cecbench_run *run, const double *points, int64_t n, double *values);

    /* Does the same, and writes a row of `width` numbers for each point: its cost, its violation,
     * each inequality and each equality. A narrow row is cut short, and a wide one ends in zeros. */
    int (*evaluate_parts)(cecbench_run *run, const double *points, int64_t n, double *rows,
                          int64_t width);

    /* On a user's problem, these two are -1 until the first call of evaluate_parts. */
    int64_t inequalities, equalities;

    int64_t dim, budget;
    uint64_t seed; /* from 1 to 2^31 - 1; srand has been called with it */

    /* Each has dim entries. The bounds of an unbounded function are infinite. */
    const double *lower, *upper, *init_lower, *init_upper;

    int64_t option_count;
    cecbench_option *options;
};

/* The value of an option, as in c:libmine.so:optimize(population=50), or else `usual`. */
static inline double cecbench_get(cecbench_run *run, const char *name, double usual) {
    int64_t i;
    for (i = 0; i < run->option_count; i++) {
        if (strcmp(run->options[i].name, name) == 0) {
            run->options[i].was_read = 1;
            return run->options[i].value;
        }
    }
    return usual;
}

#ifdef __cplusplus
}
#endif

#endif
