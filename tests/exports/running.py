"""Ways to make a list, to print it, and to run what it exports."""

import io
import warnings
from contextlib import redirect_stdout


def run_python(source, rows):
    namespace = {}
    exec(source, namespace)
    return [namespace["probability"](row) for row in rows]


def printed_in(encoding, model):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding, newline="")) as output:
        print(model, flush=True)
    return output.buffer.getvalue().decode(encoding)


def with_notices(make, *arguments, **settings):
    """The model that `make` gives. It may warn only of what it keeps in its `notices`."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        model = make(*arguments, **settings)
    assert {str(one.message) for one in caught} <= set(model.notices)
    return model
