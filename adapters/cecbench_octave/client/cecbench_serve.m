function cecbench_serve()
% Do the jobs that cecbench sends, until it closes the pipe. _interpreter.py describes the exchange.
% This folder keeps to the language that Octave and MATLAB share, but for the branches on is_octave.
is_octave = exist('OCTAVE_VERSION', 'builtin') > 0;
if is_octave
    crash_dumps_octave_core(false);
    try
        pkg('load', 'statistics');  % MATLAB's programs take normrnd and the like for granted
    catch
    end
end
home = pwd;
addpath(home);
usual = struct('path', path, 'warnings', warning);
pipes = {getenv('CECBENCH_TO_PYTHON'), getenv('CECBENCH_FROM_PYTHON')};
while true
    [to, from] = open_pipes(pipes);
    if isempty(fread(from, 1, 'double'))
        exit(0);
    end
    job = receive(from);
    started = cputime;
    try
        cd(job.folder);
        seed_generators(job.seed, is_octave);
        call_optimizer(job, to, from, is_octave);
        failure = '';
    catch caught
        failure = describe(caught, job.folder);
    end
    forget(job, home, usual);
    to = open_pipes(pipes);  % the optimizer may have closed them
    bytes = double(unicode2native([failure ' '], 'UTF-8'));
    fwrite(to, [-3, cputime - started, numel(bytes), bytes], 'double');
end
end

function [to, from] = open_pipes(pipes)
fclose('all');
to = fopen(pipes{1}, 'w');
from = fopen(pipes{2}, 'r');
if to < 0 || from < 0
    exit(1);
end
end

function value = receive(from)
head = fread(from, 3, 'double');  % its kind, and its size
count = head(2) * head(3);
if head(1) <= 3
    value = reshape(fread(from, count, 'double'), head(2), head(3));
    if head(1) == 2
        value = logical(value);
    elseif head(1) == 3 && count == 0
        value = '';
    elseif head(1) == 3
        value = native2unicode(uint8(value), 'UTF-8');
    end
    return
end
value = cell(head(2), head(3));
for i = 1:count
    value{i} = receive(from);
end
if head(1) == 5
    pairs = value;
    value = struct();
    for i = 1:2:count
        value.(pairs{i}) = pairs{i + 1};
    end
end
end

function seed_generators(seed, is_octave)
if is_octave  % each of its distributions has a generator of its own
    generators = {@rand, @randn, @rande, @randg, @randp};
    for i = 1:numel(generators)
        generators{i}('state', [seed; i]);
    end
else
    rng(seed, 'twister');
end
end

function call_optimizer(job, to, from, is_octave)
run = job.run;
dim = run.dim;
if is_octave
    flush = @fflush;
else
    flush = @isempty;  % MATLAB flushes at each write, and has no such function
end
[run.evaluate, parts, done] = cecbench_handles(to, from, dim, flush);
if isfield(job, 'iterations')
    feval(job.name, job.population, job.iterations, run.lower, run.upper, dim, run.evaluate);
else
    run.parts = parts;
    run.done = done;
    feval(job.name, run);
end
end

function text = describe(caught, folder)
% The identifier, the message, and then a line for each of the user's files on the stack.
text = sprintf('%s\n%s', caught.identifier, strrep(caught.message, [folder filesep], ''));
for i = 1:numel(caught.stack)
    place = caught.stack(i);
    if strncmp(place.file, folder, numel(folder))
        text = sprintf('%s\n%s, line %d', text, place.file(numel(folder) + 2:end), place.line);
    end
end
end

function forget(job, home, usual)
% Leave nothing that the next run could see.
for i = 1:numel(job.functions)
    try
        munlock(job.functions{i});
    catch  % it is no function, or cannot be parsed
    end
end
cd(home);
if ~strcmp(path, usual.path)
    path(usual.path);
end
warning(usual.warnings);
evalin('base', 'clear');
clear('global');
if ~isempty(job.functions)
    clear(job.functions{:});
end
if job.uses_appdata
    names = fieldnames(getappdata(0));
    for i = 1:numel(names)
        rmappdata(0, names{i});
    end
end
end
