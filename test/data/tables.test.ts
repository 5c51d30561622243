import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CspError } from "../../src/core/errors.js";
import { readParams, readTable } from "../../src/data/read-table.js";
import { array, bool, failure, int, number, record, string, unknown } from "./shapes.js";

const read = (text, shape, options = {}) =>
  readTable(text, { name: "cost", shape }, { file: "f.csv", ...options });

function notesOf(text, shape) {
  const notes = [];
  read(text, shape, { onNote: (note) => notes.push(note) });
  return notes.join("\n");
}

describe.each([
  ["numbers", array(array(number))],
  ["an open type", array(unknown)],
])("a matrix of %s", (_, shape) => {
  test.each([
    ["clean", "5,2.5,3000\n4,-5,6\n"],
    ["tabs", "5\t2.5\t3000\n4\t-5\t6"],
    ["spaces", " 5  2.5 3000\n 4 -5   6\n"],
    ["semicolons and decimal commas", "5;2,5;3000\n4;-5;6\n"],
    ["thousands points", "5;2,5;3.000\n4;-5;6\n"],
    ["thousands commas", '5,2.5,"3,000"\n4,-5,6\n'],
    ["thousands spaces", "5;2,5;3\u202F000\n4;-5;6\n"],
    ["accountants' numbers", "$5.00,2.5,3e3\n４,(5),+6\n"],
    ["quotes and spaces", '"5", "2.5" , 3000\n 4 ,−5,6\n'],
    ["a line that names the separator", "sep=;\n5;2,5;3000\n4;-5;6\n"],
    ["empty rows and columns", "\n,5,2.5,3000,\n,,,,\n  \n,4,-5,6,\n,,,,\n"],
    ["headings", "a,b,c\n5,2.5,3000\n4,-5,6\n"],
    ["row labels", "x,5,2.5,3000\ny,4,-5,6\n"],
    ["both, below a title", "Costs, 2024\n\n;a;b;c\nx;5;2,5;3000\ny;4;-5;6\n"],
    ["export details", "# Source: ERP\nYear,2024\n\n5,2.5,3000\n4,-5,6\n"],
    ["numbered headings and rows", ",0,1,2\n0,5,2.5,3000\n1,4,-5,6\n"],
    ["numbered rows", "Store,W1,W2,W3\n1,5,2.5,3000\n2,4,-5,6\n"],
    ["years as headings", ",2022,2023,2024\nx,5,2.5,3000\ny,4,-5,6\n"],
    ["totals", ",a,b,c,Total\nx,5,2.5,3000,3007.5\ny,4,-5,6,5\nTotal,9,-2.5,3006,3012.5\n"],
    ["units and a footnote", "a,b,c\n(kg),(kg),(kg)\n5,2.5,3000\n4,-5,6\n\nSource: ERP\n"],
  ])("%s", (_, text) => {
    expect(read(text, shape)).toEqual([
      [5, 2.5, 3000],
      [4, -5, 6],
    ]);
  });
});

describe("a vector", () => {
  test.each([
    ["a row", "3,1.5,4\n"],
    ["a column", "3\n1.5\n4\n"],
    ["a heading", "Weight\n3\n1.5\n4\n"],
    ["a column with decimal commas", "3\n1,5\n4\n"],
    ["labels", "x,3\ny,1.5\nz,4\n"],
    ["a labelled row", "a,b,c\n3,1.5,4\n"],
    ["a row labelled with its name", "cost,3,1.5,4\n"],
    ["its column among others", "id,Cost (EUR),size\n7,3,9\n8,1.5,9\n9,4,9\n"],
  ])("%s", (_, text) => {
    expect(read(text, array(number))).toEqual([3, 1.5, 4]);
  });

  test("of an open type is its own column, if it has one", () => {
    expect(read("Name,Cost,Value\na,5,1\nb,4,2\n", array(unknown))).toEqual([5, 4]);
    expect(read("Cost,A,B\na,5,1\nb,4,2\n", array(unknown))).toEqual([
      [5, 1],
      [4, 2],
    ]);
    expect(read("1,5\n2\n", array(unknown), { decimal: "comma" })).toEqual([1.5, 2]);
  });

  test("of words, with and without a heading", () => {
    expect(read("Ann Lee\nBo\n", array(string))).toEqual(["Ann Lee", "Bo"]);
    expect(read("Name\nAnn Lee\nBo\n", array(string))).toEqual(["Ann Lee", "Bo"]);
    expect(notesOf("Who\nAnn\n", array(string))).toMatch(/row 1: read as data/);
  });

  test("of one value, or none", () => {
    expect(read("7\n", array(int))).toEqual([7]);
    expect(read("Cost\n", array(int))).toEqual([]);
    expect(read("Cost\n7\n", int)).toBe(7);
  });
});

test("Booleans and enums may be marks and labels", () => {
  expect(read(",Mon,Tue\nAnn,x,\nBo,,x\n", array(array(bool)))).toEqual([
    [true, false],
    [false, true],
  ]);
  expect(read(",Mon,Tue\nAnn,x,\nBo,,\n", array(array(bool)))).toEqual([
    [true, false],
    [false, false],
  ]);
  const shift = { kind: "enum", name: "Shift", labels: ["early", "late"] };
  expect(read("Who,Mon,Tue\nAnn,Early,late\n", array(array(shift)))).toEqual([["early", "late"]]);
});

test("rows that the model walks may differ in length", () => {
  const shape = array({ ...array(int), walked: true });
  expect(read("a,7,2\nb\nc,3\n", shape)).toEqual([[7, 2], [], [3]]);
  expect(read("a,7,2\nb,3\nc\n", shape)).toEqual([[7, 2], [3], []]);
});

test("a triangle is not ragged", () => {
  expect(read("1\n2,3\n4,5,6\n", array(array(int)))).toEqual([[1], [2, 3], [4, 5, 6]]);
});

test("rows that the model takes apart may mix kinds", () => {
  const shape = array({ ...array(unknown), items: [unknown, int] });
  expect(read("Job,Hours\nsaw,3\nglue,4\n", shape)).toEqual([
    ["saw", 3],
    ["glue", 4],
  ]);
});

describe("records", () => {
  const shape = array(record({ name: unknown, maxHours: number, senior: bool }));
  test.each([
    ["clean", 'name,maxHours,senior\n"Lee, Al",1200.5,true\nBo,8,false\n'],
    ["a footnote", "name;maxHours;senior\nLee, Al;1200,5;x\nBo;8\n\nExported by ERP\n"],
    ["headings as people write them", "NAME ;Max hours (h);Senior?\nLee, Al;1.200,5;Yes\nBo;8;\n"],
    [
      "other columns, in any order",
      "Senior\tx\tmax_hours\tName\n1\t?\t1200.5\tLee, Al\n0\t\t8\tBo",
    ],
    [
      "titles, units and totals",
      "Staff;;\n;;\nWho;What;\nname;maxHours;senior\n;h;\nLee, Al;1200,5;WAHR\nBo;8;FALSCH\nTotal;1208,5;\n",
    ],
  ])("%s", (_, text) => {
    expect(read(text, shape)).toEqual([
      { name: "Lee, Al", maxHours: 1200.5, senior: true },
      { name: "Bo", maxHours: 8, senior: false },
    ]);
  });

  test("a cell may hold a list", () => {
    const tasks = array(record({ after: array(int), skills: array(string) }));
    expect(read('after,skills\n1 2,"first aid, driving"\n,cooking\n', tasks)).toEqual([
      { after: [1, 2], skills: ["first aid", "driving"] },
      { after: [], skills: ["cooking"] },
    ]);
  });

  test("one record may run across or down", () => {
    const limits = record({ low: int, high: int });
    expect(read("low,high\n1,9\n", limits)).toEqual({ low: 1, high: 9 });
    expect(read("Setting,Value\nlow,1\nhigh,9\n", limits)).toEqual({ low: 1, high: 9 });
  });

  test("__proto__ is an ordinary field", () => {
    const odd = array({ kind: "record", fields: [{ name: "__proto__", shape: int }] });
    expect(Object.entries(read("__proto__\n3\n", odd)[0])).toEqual([["__proto__", 3]]);
  });
});

describe("a table for several params", () => {
  const params = [
    { name: "weight", shape: array(int) },
    { name: "limit", shape: int },
  ];
  test.each(["Item,Weight,Limit\na,3,10\nb,4\n", "weight,3,4\nlimit,10\n"])("%j", (text) => {
    const entries = readParams(text, params, { file: "f.csv" });
    expect(Object.fromEntries(entries)).toEqual({ weight: [3, 4], limit: 10 });
  });

  test("must name one", () => {
    expect(() => readParams("1,2\n", params, { file: "f.csv" })).toThrow(/--data NAME=f.csv/);
  });
});

describe("what is wrong or unclear is named, with the param and the row", () => {
  const matrix = array(array(int));
  const people = array(record({ name: string, hours: int }));
  test.each([
    ["1,2\n\n3\n5,6\n", matrix, /row 3 \(param cost\): it has 1 value, but row 1 has 2/],
    ["x,1\ny,2,3\nz,4,5\n", matrix, /row 1 \(param cost\): it has 1 value, but row 2 has 2/],
    ["n/a,2\n3,4\n", matrix, /row 1, column 1 \(param cost\): "n\/a" is not a number/],
    [",7\n3,4\n5,6\n", matrix, /row 1, column 1 .* the cell is empty/],
    ["1,,3\n4,,6\n", matrix, /row 1, column 2 .* the cell is empty/],
    ["a,b\n1,2.5\n", matrix, /row 2, column "b" .* 2.5 is not a whole number/],
    ["1,x\ny,4\n", matrix, /row 1, column 2.*\n.*row 2, column 1/],
    [
      "1;1.234\n2;5\n",
      array(array(number)),
      /row 1, column 2 .* two ways. Pass --decimal point for 1.234/,
    ],
    ["1\t1,234\n2\t5\n", matrix, /two ways/],
    ["Store,1,2,3\nx,7,8,9\n", matrix, /row 1 .* headings or data/],
    ["9007199254740993,1\n", matrix, /too large to be exact/],
    ['1,2\n3,"4\n', matrix, /row 2: a quotation mark is never closed/],
    ["1,2\n\n3\n", array({ ...array(int), walked: true }), /row 2 .* empty row part of the data/],
    ["", matrix, /the file is empty/],
    ["1,5\n2,5\n", array(number), /one number or two/],
    ["1;5\n2;5\n", array(number), /one row or column.* 2 rows of 2/],
    ["Weight\nabout 3\n4\n", array(number), /row 2.* "about 3" is not a number/],
    ["#N/A\n2\n", array(number), /row 1, column 1 .* not a number/],
    ["name,huors\nAl,3\n", people, /no column is headed "hours". Is "huors" meant/],
    ["name,Hours,HOURS\nAl,3,4\n", people, /columns 2 and 3 are both headed/],
    ["name,hours\nLee, Al,3\n", people, /row 2 .* 3 cells, but row 1 has 2 headings/],
    ["name,hours\nAl\n", people, /row 2, column "hours" .* empty/],
    ["h\n1\nabout 2\n3\n", array(record({ h: unknown })), /row 3.*"about 2" is not a number/],
  ])("%j", (text, shape, message) => {
    expect(failure(() => read(text, shape))).toMatch(message);
  });

  test("--decimal settles a doubt", () => {
    expect(read("1;1.234\n", array(number), { decimal: "comma" })).toEqual([1, 1234]);
    expect(read("1;1.234\n", array(number), { decimal: "point" })).toEqual([1, 1.234]);
    expect(read("1,5\n2,5\n", array(number), { decimal: "comma" })).toEqual([1.5, 2.5]);
  });

  test("a likely reading is taken aloud", () => {
    expect(notesOf('"1,234",5\n', array(number))).toMatch(/"1,234" is read as 1234/);
    expect(notesOf("1.234;5\n", array(int))).toMatch(/"1.234" is read as 1234/);
    expect(notesOf("3.000;5\n", array(number))).toMatch(/"3.000" is read as 3000/);
    expect(notesOf("from,to\n0,5\n1,7\n", matrix)).toMatch(/column "from": read as data/);
    expect(notesOf("Store,N,S\n101,7,2\n205,3,4\n", matrix)).toMatch(/"Store": read as data/);
    expect(notesOf("Store,1,2\nA,7,2\n", matrix)).toMatch(/1 and 2 are read as data/);
    expect(notesOf("a,b\n7,2\n3,4\n", matrix)).toBe("");
  });

  test("a flood of errors is cut short", () => {
    const messages = failure(() => read("1,2\n" + "3,x\n".repeat(500), matrix)).split("\n");
    expect(messages).toHaveLength(11);
    expect(messages[10]).toMatch(/and 490 more/);
  });
});

test("any text gives a value or a CspError", () => {
  const piece = fc.constantFrom(...'1 2 0 , , ; \n \n \t " . a cost Total # -'.split(" "), " ");
  const shape = fc.constantFrom(
    unknown,
    int,
    record({ a: int }),
    ...[unknown, number, string, bool, record({ a: unknown })].map(array),
    ...[unknown, int, string, bool].map((item) => array(array(item))),
  );
  const property = fc.property(fc.array(piece, { maxLength: 14 }), shape, (pieces, wanted) => {
    for (const reader of [
      () => read(pieces.join(""), wanted),
      () => readParams(pieces.join(""), [{ name: "cost", shape: wanted }], { file: "f.csv" }),
    ]) {
      try {
        expect(JSON.stringify(reader())).not.toContain("null");
      } catch (error) {
        for (const part of error.errors ?? [error]) if (!(part instanceof CspError)) throw part;
      }
    }
  });
  fc.assert(property, { seed: 331, numRuns: 3000 });
});

test("a long table is read", () => {
  expect(read("a,b\n" + "7,2\n".repeat(150_000), array(array(int)))).toHaveLength(150_000);
});

describe("a table that is valid but suspect", () => {
  const matrix = array(array(number));

  test("headings in another order than the same row labels get a note", () => {
    const text = ",Mill,Inn\nInn,4,0\nMill,0,5\n";
    expect(read(text, matrix)).toEqual([
      [4, 0],
      [0, 5],
    ]);
    expect(notesOf(text, matrix)).toMatch(/row 1: .*"Mill" stands where the rows have "Inn"/);
    expect(notesOf(",Inn,Mill\nInn,0,4\nMill,5,0\n", matrix)).toBe("");
    expect(notesOf(",Inn,Dock\nInn,0,4\nMill,5,0\n", matrix)).toBe("");
  });

  test.each([matrix, array(record({ hours: int }))])("headings alone get a note", (shape) => {
    expect(read("Job,Hours\n", shape)).toEqual([]);
    expect(notesOf("Job,Hours\n", shape)).toBe("f.csv, row 1: no data follows these headings.");
  });
});

test("a heading's unit may stand in full-width brackets", () => {
  expect(read("Job,Hours（h）\nsaw,3\n", array(record({ hours: int })))).toEqual([{ hours: 3 }]);
});
