"""Dresses Qt's widgets in the theme, and again whenever the system's look changes."""

from PySide6.QtWidgets import QApplication

from breathclick.ui.widgets.theme import Theme, Tone, set_theme, system_theme, theme


def follow_system(app: QApplication) -> None:
    def refresh() -> None:
        if (wanted := system_theme()) != theme():
            apply_theme(app, wanted)

    app.setStyle("Fusion")  # the one style that honours a style sheet alike on every system
    apply_theme(app, system_theme())
    hints = app.styleHints()
    for changed in (app.paletteChanged, app.fontChanged, hints.colorSchemeChanged):
        changed.connect(refresh)
    if hasattr(hints, "accessibility"):
        hints.accessibility().contrastPreferenceChanged.connect(refresh)


def apply_theme(app: QApplication, new: Theme) -> None:
    app.setStyleSheet("")  # replacing one sheet with another restyles each widget once for every ancestor
    app.setStyleSheet(_style_sheet(set_theme(new)))
    for widget in app.allWidgets():
        widget.updateGeometry()
        widget.update()


def _style_sheet(t: Theme) -> str:
    background, surface, line, outline = t.background.name(), t.surface.name(), t.line.name(), t.outline.name()
    text, muted, accent, on_accent = t.text.name(), t.muted.name(), t.accent.name(), t.on_accent.name()
    tint, hover = t.wash(t.accent, 0.14).name(), t.wash(t.accent, 0.07).name()
    radius, inner, pad = t.px(0.55), t.target - 4, t.px(1)
    tones = "".join(
        f'Banner[tone="{tone}"] {{ background: {t.wash(t.colour(tone)).name()};'
        f" border-color: {t.wash(t.colour(tone), 0.4).name()}; }}"
        for tone in Tone
    )
    return f"""
    QWidget {{ color: {text}; font-size: {t.em}px; selection-background-color: {accent};
        selection-color: {on_accent}; }}
    QWidget:disabled {{ color: {outline}; }}
    Window, QDialog, QMessageBox {{ background: {background}; }}
    QScrollArea, QScrollArea > QWidget > QWidget#page {{ background: transparent; border: none; }}
    QScrollArea > QWidget#qt_scrollarea_viewport {{ background: transparent; }}
    QLabel[role="display"] {{ font-size: {t.px(2.2)}px; font-weight: 600; }}
    QLabel[role="title"] {{ font-size: {t.px(1.6)}px; font-weight: 600; }}
    QLabel[role="heading"] {{ font-size: {t.px(1.12)}px; font-weight: 600; }}
    QLabel[role="strong"] {{ font-weight: 600; }}
    QLabel[role="lead"] {{ font-size: {t.px(1.12)}px; color: {muted}; }}
    QLabel[role="muted"] {{ color: {muted}; }}
    Card {{ background: {surface}; border: 1px solid {line}; border-radius: {t.px(0.8)}px; }}
    Divider {{ background: {line}; border: none; }}
    QFrame#bar {{ background: {surface}; border: none; }}
    Banner {{ border: 1px solid {line}; border-radius: {radius}px; }}
    {tones}

    QPushButton {{ background: {surface}; border: 1px solid {outline}; border-radius: {radius}px; font-weight: 500;
        min-height: {inner}px; padding: 1px {pad + 1}px; outline: none; }}
    QPushButton:hover {{ background: {hover}; }}
    QPushButton:pressed, QPushButton:checked {{ background: {tint}; }}
    QPushButton[role="primary"] {{ background: {accent}; border-color: {accent}; color: {on_accent}; }}
    QPushButton[role="primary"]:hover {{ background: {t.wash(t.accent, 0.88).name()}; }}
    QPushButton[role="danger"] {{ color: {t.bad.name()}; }}
    QPushButton[role="quiet"] {{ background: transparent; border-color: transparent; color: {accent}; }}
    QPushButton[role="tab"] {{ background: transparent; border-color: transparent; text-align: left; }}
    QPushButton[role="quiet"]:hover, QPushButton[role="tab"]:hover {{ background: {hover}; }}
    QPushButton[role="tab"]:checked {{ background: {tint}; color: {accent}; font-weight: 600; }}
    QPushButton:disabled, QPushButton[role="primary"]:disabled {{ background: {background}; border-color: {line};
        color: {outline}; }}
    QPushButton[role="quiet"]:disabled {{ background: transparent; border-color: transparent; }}
    QPushButton:focus, QPushButton[role]:focus {{ border: 2px solid {text}; padding: 0 {pad}px; }}

    QLineEdit, QComboBox, QAbstractSpinBox, QPlainTextEdit, QAbstractItemView {{ background: {surface};
        border: 1px solid {outline}; border-radius: {radius}px; placeholder-text-color: {muted}; }}
    QLineEdit, QComboBox, QAbstractSpinBox {{ min-height: {inner}px; padding: 1px {t.px(0.7) + 1}px; }}
    QLineEdit:focus, QComboBox:focus, QAbstractSpinBox:focus {{ border: 2px solid {text}; padding: 0 {t.px(0.7)}px; }}
    QLineEdit:disabled, QComboBox:disabled {{ background: {background}; border-color: {line}; }}
    QPlainTextEdit {{ padding: {t.px(0.5)}px; }}
    QPlainTextEdit:focus {{ border-color: {text}; }}
    QComboBox {{ combobox-popup: 0; }}
    QComboBox::drop-down {{ border: none; width: {t.px(2)}px; }}
    QAbstractItemView {{ border-radius: 0; outline: none; }}
    QComboBox QAbstractItemView::item {{ min-height: {t.px(2.5)}px; padding: 0 {t.px(0.5)}px; }}
    QAbstractItemView::item:selected {{ background: {accent}; color: {on_accent}; }}
    QHeaderView::section {{ background: {background}; border: none; padding: {t.px(0.3)}px; }}
    QToolButton {{ background: {surface}; }}

    QSlider {{ min-height: {t.target}px; }}
    QSlider::groove:horizontal {{ height: 6px; border-radius: 3px; background: {line}; }}
    QSlider::sub-page:horizontal {{ border-radius: 3px; background: {accent}; }}
    QSlider::handle:horizontal {{ background: {surface}; border: 3px solid {accent}; width: 20px; margin: -10px 0;
        border-radius: 13px; }}
    QSlider::handle:horizontal:focus {{ background: {accent}; border-color: {text}; }}
    QSlider::sub-page:horizontal:disabled {{ background: {line}; }}
    QSlider::handle:horizontal:disabled {{ border-color: {line}; }}
    QProgressBar {{ background: {line}; border: none; border-radius: 4px; min-height: 8px; max-height: 8px; }}
    QProgressBar::chunk {{ background: {accent}; border-radius: 4px; }}

    QAbstractScrollArea::corner {{ background: transparent; border: none; }}
    QScrollBar {{ background: transparent; border: none; }}
    QScrollBar:vertical {{ width: 16px; }}
    QScrollBar:horizontal {{ height: 16px; }}
    QScrollBar::handle {{ background: {outline}; border-radius: 4px; margin: 4px; }}
    QScrollBar::handle:vertical {{ min-height: {t.target}px; }}
    QScrollBar::handle:horizontal {{ min-width: {t.target}px; }}
    QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
    QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}

    QMenu {{ background: {surface}; border: 1px solid {outline}; padding: {t.px(0.3)}px; }}
    QMenu::item {{ padding: {t.px(0.6)}px {t.px(1.6)}px {t.px(0.6)}px {t.px(0.8)}px; }}
    QMenu::item:selected {{ background: {accent}; color: {on_accent}; }}
    QMenu::item:disabled {{ color: {muted}; }}
    QMenu::separator {{ height: 1px; background: {line}; margin: {t.px(0.3)}px 0; }}
    QToolTip {{ background: {surface}; color: {text}; border: 1px solid {outline}; }}
    """
