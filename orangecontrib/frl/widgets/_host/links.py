"""What is linked to a widget. An input that holds None may have a link or not."""

from Orange.widgets.widget import OWWidget

HOW_TO_HOLD_OUT = (
    "For held-out rows, put a Data Sampler before the learner and link it here too. Then "
    "double-click that link, and choose Remaining Data."
)


def sources_of(widget: OWWidget, input_name: str) -> list[str]:
    """The titles of the widgets that are linked to an input."""
    workflow = getattr(widget.signalManager, "workflow", lambda: None)()
    node = workflow and workflow.widget_manager.node_for_widget(widget)
    links = workflow.find_links(sink_node=node) if workflow and node else []
    return [link.source_node.title for link in links if link.sink_channel.name == input_name]


def nothing_arrived(widget: OWWidget, input_name: str) -> str:
    """What to say of an empty input, if it has a link."""
    return " ".join(
        f"No {input_name.lower()} has arrived from “{title}”. It is still working, or lacks "
        "something: open it to see."
        for title in sources_of(widget, input_name)
    )
