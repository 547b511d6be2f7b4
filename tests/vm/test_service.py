"""The life of an installation, from `apt install` to `apt purge`. The tests run in order.

"member" is an unprivileged user in the group paneld, and "outsider" one who is not.
"""

import base64
import io
import json
import random
import re

import pytest
from harness import ROOT, wait_until
from machine import PATIENCE, Machine
from PIL import Image

APT = "DEBIAN_FRONTEND=noninteractive apt-get -qy -o Dpkg::Options::=--force-unsafe-io"
CONF = "/etc/paneld/paneld.conf"
SOCKET = "/run/paneld/paneld.sock"
LCDPROC = "exec 3<>/dev/tcp/127.0.0.1/13666"
PORTS = {
    "uart": "/dev/ttyS1",
    "ftdi": f"/dev/serial/by-id/usb-QEMU_QEMU_USB_SERIAL_{Machine.FTDI_SERIAL}-if00-port0",
}
DISPLAYS = [*PORTS, "usb"]
CONFIG = f"""
[display uart]
driver = kenic-wvct
device = {PORTS["uart"]}
scene = boot.json

[display ftdi]
driver = kenic-wvct
device = {PORTS["ftdi"]}

[display usb]
driver = futaba-lc070
device = usb
"""
RED, BLUE = (255, 0, 0), (0, 0, 255)
# The Futaba tells only which tile was pressed, and this is the middle of one.
TAP = (450, 280)
BOOT_SCENE = {"method": "draw.rect", "params": dict(x=700, y=400, w=50, h=50, fill="blue")}


def call(vm, method, user="member", **params):
    return json.loads(vm.run(f"panelctl --json call {method} '{json.dumps(params)}'", user))


def wait_for_state(vm, display, **wanted):
    wait_until(lambda: wanted.items() <= call(vm, "display.info", display=display).items(),
               PATIENCE)


def unit(vm, name, of="paneld.service"):
    return vm.run(f"systemctl show --value -p {name} {of}")


def shows(panel, point, color):
    """Allows for the low bits that RGB565 drops."""
    return all(abs(a - b) < 8 for a, b in zip(panel.screenshot().getpixel(point), color))


def wait_for_square(panel):
    wait_until(lambda: shows(panel, (40, 40), RED), PATIENCE)


def lcdproc_greets(vm):
    return vm.attempt(f"{LCDPROC}; echo hello >&3; head -n 1 <&3")[1].startswith("connect LCDproc")


def lose_pictures(panels):
    for name in DISPLAYS:
        panels[name].reboot()
        assert not shows(panels[name], (40, 40), RED)


def wait_for_restart(vm, old_pid, panels):
    wait_until(lambda: unit(vm, "MainPID") not in (old_pid, "0"), PATIENCE)
    for name in DISPLAYS:
        wait_for_square(panels[name])
        wait_for_state(vm, name, state="online")


def test_the_daemon_installs_without_x11_glib_or_python(vm):
    vm.run(f"{APT} install --no-install-recommends /mnt/paneld_*.deb")
    installed = vm.run("dpkg-query -W -f '${Package}\\n'").split()
    assert "paneld" in installed
    assert [name for name in installed if re.match("(lib)?(x11|xcb|glib)|.*python", name)] == []
    vm.run("useradd -G paneld member; useradd outsider")


def test_with_no_display_the_service_runs_and_says_what_to_do(vm):
    assert unit(vm, "ActiveState") == "active"
    assert CONF in unit(vm, "StatusText")


def test_the_service_has_its_own_user_no_capabilities_and_no_network(vm):
    pid = unit(vm, "MainPID")
    assert vm.run(f"stat -c %U /proc/{pid}/") == "paneld"
    assert re.search(r"CapBnd:\s0{16}", vm.run(f"cat /proc/{pid}/status"))
    assert vm.run(f"readlink /proc/{pid}/ns/net") != vm.run("readlink /proc/1/ns/net")


def test_systemd_rates_the_unit_two_or_better(vm):
    assert vm.run("systemd-analyze verify --man=no paneld.service paneld.socket") == ""
    print(vm.run("systemd-analyze security --threshold=20 paneld.service").splitlines()[-1])


def test_a_reload_adds_displays_in_the_same_process(vm):
    pid = unit(vm, "MainPID")
    vm.write("/etc/paneld/boot.json", json.dumps(BOOT_SCENE))
    vm.write(CONF, CONFIG)
    vm.run("systemctl reload paneld")
    vm.wait_for("systemctl show -p StatusText paneld | grep -q 'uart.*online'")
    assert unit(vm, "MainPID") == pid
    assert vm.run("journalctl -q -u paneld PANELD_DISPLAY=uart")


def test_a_reload_of_a_bad_file_fails_and_changes_nothing(vm):
    vm.write(CONF, CONFIG + "buad = 9600\n")
    assert vm.attempt("systemctl reload paneld")[0] != 0
    vm.write(CONF, CONFIG)
    assert call(vm, "display.info", display="uart")["state"] == "online"


def test_an_adapter_whose_driver_loads_after_the_service_comes_online(vm):
    assert call(vm, "display.info", display="ftdi")["cause"] == "no_port"
    vm.plug()
    wait_for_state(vm, "ftdi", state="online")


def test_the_usb_panel_is_found_by_its_ids_and_belongs_to_the_daemon_alone(vm, panels):
    vm.run(f"{APT} install --no-install-recommends /mnt/paneld-sim_*.deb")
    panels["usb"].start()
    wait_for_state(vm, "usb", state="online")
    assert vm.run("stat -c '%U %a' /dev/hidraw*").splitlines() == ["paneld 600"] * 2


def test_the_ports_are_listed_with_their_stable_paths(vm):
    listing = vm.run("panelctl ports", "member")
    assert all(path in listing for path in [*PORTS.values(), "/dev/hidraw0"]), listing


def test_libserialport_opens_both_ports_inside_the_confinement(vm):
    """The daemon falls back to a plain open() in silence, so the library's own trace is read."""
    vm.run("""
        systemctl set-environment LIBSERIALPORT_DEBUG=1
        systemctl restart paneld.service
        systemctl unset-environment LIBSERIALPORT_DEBUG""")
    for name in PORTS:
        wait_for_state(vm, name, state="online")
    vm.wait_for(f"journalctl -u paneld | grep -c 'sp_open returning SP_OK' | grep -x {len(PORTS)}")


def test_a_port_in_use_cannot_be_opened_by_another_user(vm):
    vm.run("useradd -G dialout modem")
    for port in PORTS.values():
        code, output = vm.attempt(f"stty -F {port} 9600", "modem")
        assert code != 0 and "busy" in output, output


def test_a_client_starts_the_stopped_service_through_its_socket(vm):
    vm.run("systemctl stop paneld.service")
    assert (unit(vm, "ActiveState"), unit(vm, "Result")) == ("inactive", "success")
    assert len(call(vm, "display.list")) > 0
    assert unit(vm, "ActiveState") == "active"


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_member_of_the_group_draws(vm, panels, name):
    wait_for_state(vm, name, state="online")
    assert not shows(panels[name], (40, 40), RED)
    vm.run(f"panelctl --display {name} rect 20 20 40 40 --fill red", "member")
    wait_for_square(panels[name])


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_picture_of_many_reports_and_packets_arrives_whole(vm, panels, name):
    x, y, w, h = 200, 20, 160, 96
    picture = Image.frombytes("1", (w, h), random.Random(1).randbytes(w * h // 8))
    picture.save(png := io.BytesIO(), "PNG")
    call(vm, "draw.image", display=name, key="noise", x=x, y=y,
         data=base64.b64encode(png.getvalue()).decode())

    def whole():
        shown = panels[name].screenshot().crop((x, y, x + w, y + h))
        return shown.convert("1", dither=Image.Dither.NONE).tobytes() == picture.tobytes()

    wait_until(whole, PATIENCE)
    call(vm, "draw.remove", display=name, key="noise")


def test_the_confined_daemon_draws_with_host_fonts(vm, panels):
    def ink():
        return len(panels["uart"].screenshot().crop((100, 100, 140, 140)).getcolors(4096)) > 1

    assert not ink()
    vm.run("panelctl text 100 100 温 --size 40 --color white", "member")
    wait_until(ink, PATIENCE)
    assert "Fontconfig" not in vm.run("journalctl -u paneld")


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_member_of_the_group_receives_touches(vm, panels, name):
    file = f"/tmp/touches-{name}"
    vm.run(f"panelctl --json --display {name} watch touch --count 1 >{file} &", "member")

    # Taps until the watcher has subscribed.
    def tap():
        panels[name].tap(*TAP)
        return vm.run(f"cat {file}")

    event = json.loads(wait_until(tap, PATIENCE))
    assert event["display"] == name
    assert (event["x"], event["y"]) == pytest.approx(TAP, abs=3)


@pytest.mark.parametrize("name", PORTS)
def test_hardware_flow_control_is_on_and_software_flow_control_is_off(vm, name):
    settings = vm.run(f"stty -a -F {PORTS[name]}").split()
    assert {"115200", "crtscts", "-ixon", "-ixoff"} <= set(settings)


def test_no_panel_has_seen_a_violation(panels):
    assert {name: panels[name].violations() for name in DISPLAYS} == dict.fromkeys(DISPLAYS, [])


def test_a_user_outside_the_group_is_refused(vm):
    assert vm.run(f"stat -c '%G %a' {SOCKET}") == "paneld 660"
    code, output = vm.attempt("panelctl clear", "outsider")
    assert code != 0 and "group" in output, output


def test_a_member_is_no_administrator_and_cannot_read_the_daemons_files(vm):
    code, output = vm.attempt("panelctl --timeout 60 trace --count 1", "member")
    assert code == 4, output
    assert vm.run("find /run/paneld -type f")
    assert vm.run("find /run/paneld /var/lib/paneld -type f -readable 2>/dev/null || true",
                  "member") == ""


def test_the_documented_rule_keeps_modemmanager_off_a_port(vm):
    manual = (ROOT / "docs/install.md").read_text()
    rule = re.search(r"^ACTION.*ID_MM_DEVICE_IGNORE.*", manual, re.M)
    vm.write("/etc/udev/rules.d/77-paneld-port.rules",
             rule.group().replace("A1B2C3D4", Machine.FTDI_SERIAL) + "\n")
    vm.run("udevadm control --reload; udevadm trigger --settle --subsystem-match=tty")
    assert "ID_MM_DEVICE_IGNORE=1" in vm.run(f"udevadm info {PORTS['ftdi']}")
    assert "ID_MM_DEVICE_IGNORE" not in vm.run(f"udevadm info {PORTS['uart']}")


def test_a_replugged_adapter_is_repainted(vm, panels):
    vm.unplug()
    wait_for_state(vm, "ftdi", state="offline")
    vm.wait_for(f"! test -e {PORTS['ftdi']}")
    panels["ftdi"].reboot()
    assert not shows(panels["ftdi"], (40, 40), RED)
    vm.plug()
    wait_for_square(panels["ftdi"])


def test_a_replugged_usb_panel_is_repainted(vm, panels):
    panels["usb"].unplug()
    wait_for_state(vm, "usb", state="offline")
    assert not shows(panels["usb"], (40, 40), RED)
    panels["usb"].plug()
    wait_for_square(panels["usb"])


def test_the_screens_come_back_after_kill_9(vm, panels):
    pid = unit(vm, "MainPID")
    # Stopped first, so that it is not this process that repaints.
    vm.run(f"kill -STOP {pid}")
    lose_pictures(panels)
    vm.run(f"kill -9 {pid}")
    wait_for_restart(vm, pid, panels)
    assert "status=9/KILL" in vm.run("journalctl -u paneld")


def test_the_screens_come_back_after_a_watchdog_timeout(vm, panels):
    pid = unit(vm, "MainPID")
    assert "Watchdog timeout" not in vm.run("journalctl -u paneld")
    vm.run(f"kill -STOP {pid}")
    lose_pictures(panels)
    wait_for_restart(vm, pid, panels)
    assert "Watchdog timeout" in vm.run("journalctl -u paneld")


def test_a_port_with_cts_stuck_low_is_diagnosed_and_does_not_hold_up_a_stop(vm):
    vm.write(CONF, CONFIG + "[display stuck]\ndriver = kenic-wvct\ndevice = /dev/ttyS2\n")
    vm.run("systemctl reload paneld")
    vm.wait_for("panelctl --json --display stuck info | grep -q cts_low")
    assert "CTS" in vm.attempt("panelctl --display stuck doctor", "member")[1]
    vm.run("systemctl stop paneld.service")
    assert unit(vm, "Result") == "success"
    vm.write(CONF, CONFIG)
    vm.run("systemctl start paneld.service")


def test_the_lcdproc_service_answers_on_loopback_and_draws(vm, panels):
    def corner():
        return panels["uart"].screenshot().crop((0, 0, 200, 100)).tobytes()

    vm.run(f"{APT} install --no-install-recommends /mnt/paneld-lcdproc_*.deb")
    assert unit(vm, "ActiveState", "paneld-lcdproc") == "active"
    assert vm.run("systemd-analyze verify --man=no paneld-lcdproc.service") == ""
    print(vm.run("systemd-analyze security --threshold=20 paneld-lcdproc").splitlines()[-1])
    wait_until(lambda: lcdproc_greets(vm), PATIENCE)

    before = corner()
    pid = vm.run(f"""
        {LCDPROC}
        printf '%s\\n' hello 'screen_add s' 'widget_add s w string' 'widget_set s w 1 1 Hello' >&3
        cat <&3 >/dev/null & echo $!""", "outsider")
    wait_until(lambda: corner() != before, PATIENCE)
    vm.run(f"kill {pid}")
    wait_until(lambda: corner() == before, PATIENCE)


def test_an_upgrade_restarts_the_service_and_keeps_its_configuration_and_screens(vm, panels):
    pid = unit(vm, "MainPID")
    vm.run(f"{APT} install /mnt/next-*.deb")
    assert vm.run("dpkg-query -W paneld").endswith("+next")
    wait_for_restart(vm, pid, panels)
    for name in DISPLAYS:
        assert call(vm, "display.repaint", display=name)["status"] in ("shown", "sent")
        wait_for_square(panels[name])
    assert vm.run(f"cat {CONF}") == CONFIG.strip()
    wait_until(lambda: lcdproc_greets(vm), PATIENCE)
    assert vm.run("systemctl --failed --no-legend") == ""


def test_the_python_package_needs_only_what_it_declares(vm):
    vm.run(f"{APT} install --no-install-recommends /mnt/python3-paneld_*.deb")
    script = "import paneld, paneld.aio; print(paneld.Client().display.info()['name'])"
    assert vm.run(f'python3 -c "{script}"', "member") == "uart"


def test_the_autopkgtest_passes(vm):
    vm.run(f"{APT} install --no-install-recommends /mnt/libpaneld*.deb gcc libc6-dev pkgconf")
    # autopkgtest fails a test that writes to standard error.
    assert "C: drew" in vm.run("/mnt/clients 2>/tmp/errors || cat /tmp/errors", "outsider")
    assert vm.run("cat /tmp/errors") == ""


def test_the_configured_scene_is_shown_at_boot_with_no_client(vm, panels):
    vm.run("systemctl stop paneld.socket paneld.service")
    panels["uart"].reboot()
    assert not shows(panels["uart"], (720, 420), BLUE)
    vm.reboot()
    wait_until(lambda: shows(panels["uart"], (720, 420), BLUE), PATIENCE)


def test_a_purge_leaves_no_file_unit_or_process(vm):
    pid = unit(vm, "MainPID")
    vm.run("rm /etc/paneld/boot.json /etc/udev/rules.d/77-paneld-port.rules")
    output = vm.run(f"{APT} purge '?and(~i, ~npaneld)'")
    assert "dpkg: warning" not in output, output
    assert vm.run("find / /run -xdev -name '*panel[dcs]*' ! -path '/sys/*'") == ""
    assert vm.run("systemctl list-units --all --no-legend 'paneld*'") == ""
    assert vm.attempt(f"test -e /proc/{pid}")[0] != 0
