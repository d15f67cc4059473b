"""A GTK 3 program with 40 buttons and check boxes. It prints where each lies, and then the number of each click."""

import ctypes
import json

COLUMNS, COUNT = 5, 40
gtk, gobject = ctypes.CDLL("libgtk-3.so.0"), ctypes.CDLL("libgobject-2.0.so.0")


def made(name, *arguments):
    function = getattr(gtk, name)
    function.restype = ctypes.c_void_p
    return ctypes.c_void_p(function(*arguments))


@ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_long)
def clicked(widget, number):
    print(json.dumps({"clicked": number}), flush=True)


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)
def tell_places(_):
    x, y, places = ctypes.c_int(), ctypes.c_int(), []
    gtk.gdk_window_get_origin(made("gtk_widget_get_window", window), ctypes.byref(x), ctypes.byref(y))
    for control in controls:
        gtk.gtk_widget_get_allocation(control, area := (ctypes.c_int * 4)())
        places.append([x.value + area[0], y.value + area[1], area[2], area[3]])
    print(json.dumps({"places": places}), flush=True)
    return 0


gtk.gtk_init(None, None)
window, grid = made("gtk_window_new", 0), made("gtk_grid_new")
gtk.gtk_window_set_title(window, b"Form")
gtk.gtk_container_set_border_width(window, 20)
gtk.gtk_grid_set_row_spacing(grid, 14)
gtk.gtk_grid_set_column_spacing(grid, 30)
makers = "gtk_button_new_with_label", "gtk_check_button_new_with_label"
controls = [made(makers[number // COLUMNS % 2], f"Choice {number}".encode()) for number in range(COUNT)]
for number, control in enumerate(controls):
    gtk.gtk_grid_attach(grid, control, number % COLUMNS, number // COLUMNS, 1, 1)
    gobject.g_signal_connect_data(control, b"clicked", clicked, ctypes.c_long(number), None, 0)
gtk.gtk_container_add(window, grid)
gtk.gtk_widget_show_all(window)
gtk.g_timeout_add(700, tell_places, None)
gtk.gtk_main()
