#!/usr/bin/python3
"""Counts the clicks on a button, and comes back by itself when the daemon restarts."""

import paneld

clicks = 0


def draw(panel: paneld.Client) -> None:
    """The surface ends with its connection, so each new connection draws it all."""
    with panel.batch() as batch:
        batch.surface.create(name="hello-py", x=0, y=0, w=200, h=96, z=1, background="navy")
        batch.draw.button(key="more", x=8, y=44, w=184, h=44, text="Press me")
        batch.draw.text(key="count", x=8, y=8, text=f"Clicks: {clicks}", color="white")


with paneld.Client(surface="hello-py", reconnect=True, on_connect=draw) as panel:
    panel.subscribe("button")
    for event in panel.events():
        if event["type"] == "click" and event["surface"] == "hello-py":
            clicks += 1
            try:
                panel.draw.update(key="count", text=f"Clicks: {clicks}")
            except paneld.Disconnected:
                pass  # the next connection draws the new count
            print(f"{event.name}: {clicks}", flush=True)
