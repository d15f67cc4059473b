"""Files as other programs write them, made from samples."""

import io
import zipfile

import numpy as np
import soundfile

BREATH = "time,magnitude\n0,1\n0.05,2\n0.1,3\n"
TONE = 0.25 * np.sin(np.arange(8000) / 5)
_EDF_FIELDS = {"physical_low": 104, "physical_high": 112, "digital_low": 120, "digital_high": 128}


def breathing(seconds, rate_hz, a_minute=12):
    """Times, and a breath of size 1."""
    times = np.arange(round(seconds * rate_hz)) / rate_hz
    return times, np.sin(2 * np.pi * a_minute / 60 * times)


def rows(*columns, separator=","):
    """A shorter column ends in empty cells."""
    cells = [[cell if isinstance(cell, str) else f"{cell:.10g}" for cell in column] for column in columns]
    count = max(map(len, cells))
    return "".join(
        separator.join(row) + "\n" for row in zip(*(c + [""] * (count - len(c)) for c in cells), strict=True)
    )


def labchart(channels, *leading, interval="0.1 s"):
    """One block. `leading` are its columns of time and date."""
    header = f"Interval=\t{interval}\nExcelDateTime=\t4.6e+004\t12/09/25 10:00:00.5\nTimeFormat=\tStartOfBlock\n"
    header += "DateFormat=\t\nChannelTitle=\t" + "\t".join(channels) + "\nRange=" + "\t10.000 V" * len(channels)
    header += "\nUnitName=" + "\t*" * (len(channels) - 1) + "\tmV\nTopValue=" + "\t56.4" * len(channels) + "\n"
    return header + rows(*leading, *channels.values(), separator="\t")


def biopac(channels, time=None, unit="sec", interval="100 msec", counts=None):
    header = f"take 1.acq\nRecording on: 2025-12-09 10:00:00.5\n{interval}/sample\n{len(channels)} channels\n"
    header += "".join(f"{name}\nVolts\n" for name in channels)
    columns = [[f"CH{at + 1}", str(counts[at] if counts else len(v)), *v] for at, v in enumerate(channels.values())]
    columns = columns if time is None else [[unit, "", *time], *columns]
    return header + rows(*columns, [], separator="\t")


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def edf(signals, onsets=(0, 1), continuous=True, width=2):
    """`signals` maps a label to its samples a record. Each counts up from -2, in steps of 0.5 Ohm."""
    sizes = signals | {"EDF Annotations": 10}
    fields = [
        (16, sizes),
        (80, ""),
        (8, "Ohm"),
        (8, -50),
        (8, 50),
        (8, -100),
        (8, 100),
        (80, ""),
        (8, sizes.values()),
        (32, ""),
    ]
    header = f"{'':176}{256 * (len(sizes) + 1):<8}{'EDF+C' if continuous else 'EDF+D':44}"
    header += f"{len(onsets):<8}{1:<8}{len(sizes):<4}"
    for size, values in fields:
        header += "".join(
            f"{value:<{size}}" for value in ([values] * len(sizes) if isinstance(values, str | int) else values)
        )
    content = (b"0       " if width == 2 else b"\xffBIOSEMI") + header.encode()
    for record, onset in enumerate(onsets):
        for count in signals.values():
            content += b"".join((record * count + at - 4).to_bytes(width, "little", signed=True) for at in range(count))
        content += f"+{onset}\x14\x14".encode().ljust(10 * width, b"\0")
    return content


def edf_with(content, signal, **fields):
    """With other text in some fields of one signal's header."""
    changed, count = bytearray(content), int(content[252:256])
    for field, text in fields.items():
        at = 256 + _EDF_FIELDS[field] * count + 8 * signal
        changed[at : at + 8] = text.ljust(8).encode()
    return bytes(changed)


def sound(samples, rate_hz=8000, container="WAV", subtype=None):
    content = io.BytesIO()
    soundfile.write(content, samples, rate_hz, subtype, format=container)
    return content.getvalue()
