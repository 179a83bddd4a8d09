# Turns SVG files into PNG files beside them with Qt's renderer, which is the one that the Stream Deck app is built on.
import os
import sys

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PyQt6.QtGui import QGuiApplication, QImage, QPainter
from PyQt6.QtSvg import QSvgRenderer

app = QGuiApplication([])
for path in sys.argv[1:]:
    drawing = QSvgRenderer(path)
    if not drawing.isValid():
        sys.exit(f"Qt cannot read {path}")
    image = QImage(drawing.defaultSize(), QImage.Format.Format_ARGB32)
    image.fill(0)
    painter = QPainter(image)
    drawing.render(painter)
    painter.end()
    image.save(f"{path}.png")
