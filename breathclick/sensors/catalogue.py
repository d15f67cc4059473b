"""The families of devices: what each measures, and how to wear it."""

from dataclasses import dataclass

from breathclick.core.kinds import SensorKind

IMPEDANCE_WARNING = (
    "Impedance electrodes pass a small current through the chest. They are not for people with a pacemaker or another "
    "active implant, and are worn only on battery power or an isolated USB link."
)
_ELECTRODES = (
    "Put one electrode on each side of the lower ribs, on clean, dry skin, and fix the leads so they cannot pull."
)


@dataclass(frozen=True)
class Family:
    title: str
    kinds: tuple[SensorKind, ...]  # the first is the default
    wearing: str
    warning: str = ""
    if_unnamed: str = ""  # the refusal when nothing follows the colon, for a family that cannot be searched for
    example: str = ""


FAMILIES = {
    "mic": Family(
        "Microphone",
        (SensorKind.MIC,),
        "Fix the microphone 5 to 15 cm from the nose and mouth, a little to one side; a headset keeps it there. "
        "Switch off noise suppression and other enhancements, which remove the sound of breath.",
    ),
    "polar": Family(
        "Polar H10 or Verity Sense",
        (SensorKind.ACCEL, SensorKind.PPG),
        "Wear an H10 on its moistened strap, snug around the lower ribs. Fix a Verity Sense or an OH1 flat on the "
        "lower ribs to follow their movement, or on the temple or upper arm to follow the pulse. It must touch bare "
        "skin: over clothes it may switch off after 10 minutes, and only its button starts it again.",
    ),
    "phyphox": Family(
        "Phone with the phyphox app",
        (SensorKind.ACCEL,),
        'Lay or strap the phone flat on the lower ribs or the belly. In phyphox open "Acceleration with g", choose '
        '"Allow remote access" in its menu, and copy the address that it shows.',
        "Anybody on the same network can read and stop phyphox while remote access is on, so use a network you trust.",
        "The source phyphox needs the address that phyphox shows after a colon, as in {example}.",
        "phyphox:192.168.1.23:8080",
    ),
    "muse": Family(
        "Muse headband",
        (SensorKind.PPG,),
        "Wear the band across the middle of the forehead, snug, with no hair under its light sensor. "
        "Close the Muse app, since the band serves one program at a time.",
    ),
    "vernier": Family(
        "Vernier Go Direct belt",
        (SensorKind.BAND,),
        "Fasten the belt around the lower ribs, over thin clothing, so that it stays taut after breathing out.",
    ),
    "uart": Family("Bluetooth band", (SensorKind.BAND,), _ELECTRODES, IMPEDANCE_WARNING),
    "healthypi": Family("HealthyPi 5", (SensorKind.BAND,), _ELECTRODES, IMPEDANCE_WARNING),
    "serial": Family(
        "Board on a serial port",
        (SensorKind.BAND,),
        _ELECTRODES,
        IMPEDANCE_WARNING,
        "The source serial needs its port after a colon, as in {example}.",
        "serial:COM3",
    ),
    "lsl": Family(
        "Lab Streaming Layer stream",
        (SensorKind.BAND, SensorKind.ACCEL, SensorKind.PPG),
        "Wear the sensor as its maker says, and start the program that streams it.",
        if_unnamed="The source lsl needs the stream's name after a colon, as in {example}.",
        example="lsl:Respiration",
    ),
    "file": Family(
        "Recording",
        tuple(SensorKind),
        "There is nothing to wear.",
        if_unnamed="The source file needs its file after a colon, as in {example}.",
        example="file:take.csv",
    ),
    "sim": Family("Simulated person", tuple(SensorKind), "There is nothing to wear."),
}
