/* A small evolution strategy: each generation tries some steps from the best point so far.
 *
 *     cc -O2 -shared -fPIC -I"$(python -c 'import cecbench_c; print(cecbench_c.include())')" \
 *         examples/climb.c -o libclimb.so
 *     cecbench run cec2017 "c:libclimb.so:optimize(children=20)" --dim 10
 */
#include <math.h>
#include <stdlib.h>

#include "cecbench.h"

static double uniform(void) { return rand() / (RAND_MAX + 1.0); }

void optimize(cecbench_run *run) {
    int64_t dim = run->dim, n = (int64_t)cecbench_get(run, "children", 10);
    double *best = malloc(dim * sizeof(double));
    double *points = malloc(n * dim * sizeof(double));
    double *values = malloc(n * sizeof(double));
    double best_value = INFINITY, reach = 0.5;

    for (int64_t j = 0; j < dim; j++)
        best[j] = run->init_lower[j] + uniform() * (run->init_upper[j] - run->init_lower[j]);
    for (;;) {
        for (int64_t i = 0; i < n; i++) {
            for (int64_t j = 0; j < dim; j++) {
                double width = run->init_upper[j] - run->init_lower[j];
                double x = best[j] + reach * width * (uniform() - uniform());
                x = x < run->lower[j] ? run->lower[j] : x;
                points[i * dim + j] = x > run->upper[j] ? run->upper[j] : x;
            }
        }
        if (!run->evaluate(run, points, n, values)) break;
        reach *= 0.8;
        for (int64_t i = 0; i < n; i++) {
            if (values[i] < best_value) {
                best_value = values[i];
                memcpy(best, points + i * dim, dim * sizeof(double));
                reach = reach < 0.4 ? reach * 1.25 : 0.5;
            }
        }
        if (reach < 1e-12) reach = 0.5;
    }
    free(best);
    free(points);
    free(values);
}
