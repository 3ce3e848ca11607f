"""The end of a run, which compiled code raises too."""


class RunFinished(Exception):
    """A recorder was called after its run had ended.

    It derives from Exception alone, since optimizers swallow or rewrite ValueError and
    StopIteration.
    """

    __module__ = "cecbench.protocol"  # its public home, which pickles name
