function [evaluate, parts, done] = cecbench_handles(to, from, dim, flush)
% The handles through which an optimizer reaches the recorder.
evaluate = @values_of;
parts = @parts_of;
done = @is_done;

    function values = values_of(X)
        % A column with the value of each row. Each call of a function here costs microseconds.
        [n, width] = size(X);
        if n == 1 && width == dim
            fwrite(to, [1, X], 'double');
        else
            n = send_rows(to, [], X, dim);
        end
        flush(to);
        values = fread(from, [n, 1], 'double');
        if values ~= values  % no value is NaN, so that says that the run is over
            finished();
        end
    end

    function [cost, g, h, violation] = parts_of(X)
        n = send_rows(to, -2, X, dim);
        flush(to);
        counts = fread(from, 2, 'double');
        if isnan(counts(1))
            finished();
        end
        width = 2 + sum(counts);
        found = reshape(fread(from, n * width, 'double'), n, width);
        cost = found(:, 1);
        violation = found(:, 2);
        g = found(:, 3:2 + counts(1));
        h = found(:, 3 + counts(1):width);
    end

    function over = is_done()
        fwrite(to, -1, 'double');
        flush(to);
        over = fread(from, 1, 'double') ~= 0;
    end
end

function n = send_rows(to, code, X, dim)
% Write a request and its points, of which a single one may come as a column.
[n, width] = size(X);
if width == 1 && n == dim
    n = 1;
elseif width ~= dim
    error('cecbench:shape', 'expected a point of dimension %d in each row, but got %d by %d', ...
        dim, n, width);
end
fwrite(to, [code, n], 'double');
fwrite(to, X, 'double');
end

function finished()
error('cecbench:finished', 'the run has spent its budget or met the target');
end
