"""One matrix of errors in the forms that people save, and tools to make more."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import xlwt
from scipy.io import savemat

import cecbench
from support import curves, text_of

M = np.round(curves(14, 51), 4)
TEXT = text_of(M)
COUNTS = cecbench.get(2017, 5, 10).protocol.checkpoints
RUNS = [f"Run {run}" for run in range(1, 52)]


def only(source, suite=2017, **options):
    results = cecbench.load(source, suite=suite, **options)
    (series,) = results._series
    return series, " ".join(results.warnings)


def labelled(labels, matrix, separator):
    lines = text_of(matrix, separator).splitlines()
    return "".join(f"{label}{separator}{line}\n" for label, line in zip(labels, lines, strict=True))


def formatted(form, separator=" "):
    return "".join(separator.join(map(form, row)) + "\n" for row in M)


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(content)
    return content.getvalue()


def old_workbook(**sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    book.save(content)
    return content.getvalue()


def matlab(**variables):
    savemat(content := io.BytesIO(), variables)
    return content.getvalue()


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


FORMS = {
    "padded": formatted("{:16.7e}".format, ""),
    "three-digit exponents": formatted(
        lambda v: f"{v:.7E}".replace("E+", "E+0").replace("E-", "E-0")
    ),
    "Fortran": formatted(lambda v: f"{v:.7E}".replace("E", "D")),
    "tabs and a trailing one": text_of(M, "\t").replace("\n", "\t\n"),
    "commas and a trailing one": ",".join(RUNS) + "\n" + text_of(M, ",").replace("\n", ",\n"),
    "space and tab": text_of(M, " \t"),
    "semicolons": text_of(M, ";"),
    "decimal commas": text_of(M, ";").replace(".", ","),
    "decimal commas and tabs": text_of(M, "\t").replace(".", ","),
    "decimal commas and spaces": TEXT.replace(".", ","),
    "quoted decimal commas": formatted(lambda v: f'"{v}"'.replace(".", ","), ","),
    "the separator changes": text_of(M[:13]) + text_of(M[13:], "\t"),
    "CRLF and no last one": TEXT.replace("\n", "\r\n").rstrip(),
    "CR": TEXT.replace("\n", "\r"),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "blank lines": "\n" + TEXT.replace("\n", "\n \n"),
    "a title": ("Résultats, F5; D = 10\n\n" + TEXT).encode("cp1252"),
    "a spreadsheet's title": "sep=;\nCEC 2017"
    + ";" * 50
    + "\n"
    + ";" * 50
    + "\n"
    + text_of(M, ";"),
    "comments": "# 1 2 3\n" + TEXT + "% end\n",
    "text labels": ", ".join(["x_5_10.csv", *RUNS])
    + "\n"
    + labelled([f"Errors when FEs = {n}" for n in COUNTS], M, ", "),
    "evaluation counts": ",".join(["NFE", *RUNS]) + "\n" + labelled(COUNTS, M, ","),
    "shares of the budget": labelled([n / 1e5 for n in COUNTS], M, " "),
    "R": ",".join(f'"V{n}"' for n in range(1, 52))
    + "\n"
    + labelled([f'"{n}"' for n in range(1, 15)], M, ","),
    "counts last, and remarks": pd.DataFrame(M, columns=RUNS)
    .assign(FEs=COUNTS, note="ok")
    .to_csv(index=False),
    "a column of means": pd.DataFrame(M, columns=RUNS).assign(Mean=M.mean(1)).to_csv(index=False),
    "thousands": labelled([f"{n:,}".replace(",", " ") for n in COUNTS], M, ";").replace(".", ","),
    "pandas": pd.DataFrame(M).to_csv(),
    "pandas without an index": pd.DataFrame(M).to_csv(index=False),
    "transposed": text_of(M.T),
    "transposed with labels": "x "
    + " ".join(f"{n / 1e5} MaxFEs" for n in COUNTS)
    + "\n"
    + labelled(RUNS, M.T, " \t"),
    "transposed under counts": text_of([COUNTS]) + text_of(M.T),
    "xlsx": workbook(
        Sheet1=[
            ["Title"],
            [],
            ["", *RUNS],
            *([n, *row] for n, row in zip(COUNTS, M.tolist(), strict=True)),
        ]
    ),
    "mat": matlab(errors=M, dim=10, bounds=np.ones((2, 10))),
}
