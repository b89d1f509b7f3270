"""Parse a table of questions and answers with spaCy, and print it as JSON records."""

import csv
import json
import sys

import spacy

import treekern

parse = spacy.load("en_core_web_sm")
with open(sys.argv[1], newline="", encoding="utf-8") as table:
    for row in csv.DictReader(table):
        trees = {part: str(treekern.Tree(parse(row[part]))) for part in ("question", "answer")}
        print(json.dumps({"label": row["label"], "group": row["question"], **trees}))
