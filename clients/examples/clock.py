#!/usr/bin/python3
"""A clock with asyncio. One task draws while another prints the touches."""

import asyncio
import time

import paneld.aio


async def tick(panel: paneld.aio.Client) -> None:
    while True:
        await panel.draw.digits(key="time", x=12, y=28, size=40, text=time.strftime("%H:%M:%S"))
        await asyncio.sleep(1 - time.time() % 1)


async def listen(panel: paneld.aio.Client) -> None:
    async for event in panel.events():
        print(event["type"], event["x"], event["y"], flush=True)


async def main() -> None:
    async with paneld.aio.Client(surface="clock") as panel:
        await panel.subscribe("touch")
        await panel.surface.create(name="clock", x=0, y=0, w=200, h=96, z=1)
        await asyncio.gather(tick(panel), listen(panel))


asyncio.run(main())
