"""Through sounddevice and PortAudio, against a PulseAudio server."""

import sys

import numpy as np
import pytest

from breathclick.sensors.discovery import find_devices
from breathclick.sensors.drivers.microphone import Microphone
from breathclick.sensors.links.audio import AudioInput
from breathclick.sensors.source import SourceState


def tone(hertz, rate_hz=16_000):
    return 0.5 * np.sin(2 * np.pi * hertz * np.arange(60 * rate_hz) / rate_hz), rate_hz


def pitch_of(block):
    spectrum = np.abs(np.fft.rfft(block.values[:, 0]))
    return round(np.argmax(spectrum) * block.rate_hz / len(block), -2) if block.values.std() > 0.3 else None


def hear_tone(listener, hertz):
    """Returns every block up to the first that holds the tone."""
    heard = []

    def has_come():
        heard.extend(listener.blocks)
        listener.blocks.clear()
        return hertz in map(pitch_of, heard[-5:])

    listener.until(has_come, f"{hertz} Hz")
    return heard


def test_the_default_microphone_is_heard_lost_with_its_server_and_heard_again(pulse, listen):
    pulse.plug_in("Headset", rate_hz=22_050)
    pulse.play("Headset", *tone(400))
    listener = listen("mic")
    before = hear_tone(listener, 400)[-1]
    assert before.channels == ("sound",)
    assert np.diff(before.times) == pytest.approx(1 / before.rate_hz)
    assert listener.source.spec == "mic:=headset"

    pulse.stop()
    assert listener.hear("lost").state == SourceState.LOST
    pulse.start()
    pulse.plug_in("Headset")
    pulse.play("Headset", *tone(800))
    assert hear_tone(listener, 800)[-1].times[0] - before.times[-1] > 0.99


def test_an_unplugged_headset_is_awaited_and_never_replaced_by_the_laptops_microphone(pulse, listen):
    pulse.plug_in("Laptop")
    pulse.play("Laptop", *tone(1000))
    listener = listen("mic:head")
    listener.hear("The microphone head was not found")
    pulse.plug_in("Headset")
    pulse.play("Headset", *tone(400))
    assert 1000 not in map(pitch_of, hear_tone(listener, 400))

    pulse.move_recordings_to("Laptop")
    pulse.unplug("Headset")
    listener.hear("lost")
    listener.hear("The microphone headset was not found")
    listener.blocks.clear()
    pulse.plug_in("Headset")
    pulse.play("Headset", *tone(800))
    assert 1000 not in map(pitch_of, hear_tone(listener, 800))


@pytest.mark.parametrize("gains", [(1, -1), (0, 1)])
def test_a_stereo_microphone_keeps_its_level_however_it_is_wired(pulse, listen, gains):
    pulse.plug_in("Headset", channels=2)
    sound, rate_hz = tone(400)
    pulse.play("Headset", np.outer(sound, gains), rate_hz)
    assert hear_tone(listen("mic"), 400)[-1].channels == ("sound",)


@pytest.mark.parametrize("old_entry_lingers", [False, True])
def test_a_headset_that_comes_back_under_a_numbered_name_is_used_again(pulse, listen, monkeypatch, old_entry_lingers):
    monkeypatch.setattr("breathclick.sensors.drivers.microphone.COEXIST_S", 60)
    pulse.plug_in("Laptop")
    pulse.plug_in("Head")
    listener = listen("mic:=head")
    listener.hear("connected")
    if not old_entry_lingers:
        pulse.unplug("Head")
        listener.hear("was not found")
    pulse.plug_in("Head.2", description="Head")
    pulse.play("Head.2", *tone(800))
    if old_entry_lingers:
        pulse.unplug("Head")
    hear_tone(listener, 800)
    assert listener.source.spec == "mic:=head.2"


def test_after_a_restart_the_renumbered_headset_is_found_unless_there_are_two(pulse, listen):
    pulse.plug_in("Head.2", description="Head")
    pulse.plug_in("Head.3", description="Head")
    listener = listen("mic:=head")
    listener.hear("was not found")
    pulse.unplug("Head.2")
    listener.hear("connected")
    assert listener.source.spec == "mic:=head.3"


@pytest.mark.parametrize("came_later", [False, True])
def test_a_second_headset_of_the_same_model_never_takes_its_place(pulse, listen, monkeypatch, came_later):
    monkeypatch.setattr("breathclick.sensors.drivers.microphone.COEXIST_S", 0)
    pulse.plug_in("Head")
    if not came_later:
        pulse.plug_in("Head.2", description="Head")
    listener = listen("mic:=head")
    listener.hear("connected")
    if came_later:
        pulse.plug_in("Head.2", description="Head")
        listener.until(lambda: "head.2" in listener.source.driver._others)
    pulse.unplug("Head")
    listener.hear("head was not found")


@pytest.mark.parametrize(
    ("before", "after"),
    [("Microphone (USB Audio)", "Microphone (2- USB Audio)"), ("USB: Audio (hw:1,0)", "USB: Audio (hw:2,0)")],
)
def test_windows_and_alsa_number_a_microphone_in_their_own_ways(before, after):
    listed = [AudioInput(name, name, False, True, name, 1) for name in ("Microphone (Realtek Audio)", after)]
    assert Microphone(f"={before}")._find(listed).name == after


def test_microphones_are_listed_with_the_default_first_and_without_the_speakers(pulse):
    pulse.plug_in("Laptop")
    pulse.plug_in("Headset")
    microphones = [device for device in find_devices(scan_s=0).devices if device.family == "mic"]
    assert [(device.name, device.spec) for device in microphones] == [
        ("Laptop", "mic:=laptop"),
        ("Headset", "mic:=headset"),
    ]


def test_a_missing_portaudio_is_named_with_the_fix(listen, monkeypatch):
    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    monkeypatch.setattr("ctypes.util.find_library", lambda _: None)
    assert "libportaudio2" in listen("mic").hear("PortAudio is missing").message


def test_a_microphone_that_may_not_be_opened_is_named_with_the_fix(pulse, listen, monkeypatch):
    import sounddevice

    def refuse(**_):
        raise sounddevice.PortAudioError("Error opening InputStream", -9985)

    pulse.plug_in("Headset")
    monkeypatch.setattr(sounddevice, "InputStream", refuse)
    assert "may use sound" in listen("mic").hear("Headset cannot be opened").message
