function cecbench_echo(run)
% Some exchanges, by which Python finds out how they go fastest.
point = zeros(1, run.dim);
for i = 1:200
    run.evaluate(point);
end
end
