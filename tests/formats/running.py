"""Running what a list exports, and making lists whose notices are beside the point."""

import warnings


def run_python(source, rows):
    namespace = {}
    exec(source, namespace)
    return [namespace["probability"](row) for row in rows]


def with_notices(make, *arguments, **settings):
    """The model that `make` gives. It may warn only of what it keeps in its `notices`."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        model = make(*arguments, **settings)
    assert {str(one.message) for one in caught} <= set(model.notices)
    return model
