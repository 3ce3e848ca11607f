function [best_value, best, curve] = pack(population, iterations, lower, upper, dim, objective)
% A small optimizer in this field's usual form. Its members gather about the best point so far,
% with steps that shrink over the iterations.
%
%     cecbench run cec2017 "octave:examples/pack.m(population=20)" --dim 10
X = lower + rand(population, dim) .* (upper - lower);
best_value = inf;
curve = zeros(1, iterations);
for t = 1:iterations
    for i = 1:population
        X(i, :) = min(max(X(i, :), lower), upper);
        value = objective(X(i, :));
        if value <= best_value
            best_value = value;
            best = X(i, :);
        end
    end
    reach = 0.3 * 1e-6 ^ (t / iterations);
    X = best + reach * randn(population, dim) .* (upper - lower);
    curve(t) = best_value;
    fprintf('iteration %d: %g\n', t, best_value);
end
end
