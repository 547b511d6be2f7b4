"""The emulated Futaba, which runs inside the guest to give that kernel its hidraw nodes."""

import json
import shlex

from harness.sim import Sim


class GuestSim(Sim):
    """A Sim whose process belongs to the guest's systemd."""

    CONTROL = "/run/panelsim.sock"

    def __init__(self, vm):
        self.vm = vm

    def start(self):
        self.vm.run(f"""
            modprobe uhid
            systemd-run -q -u panelsim panelsim --model futaba-lc070 --transport uhid \\
                --link /run/panelsim.link --control {self.CONTROL}""")
        self.vm.wait_for(f"test -S {self.CONTROL}")

    def call(self, method, /, **params):
        arguments = shlex.join([method, json.dumps(params)])
        return json.loads(self.vm.run(f"panelctl --socket {self.CONTROL} --json call {arguments}"))
