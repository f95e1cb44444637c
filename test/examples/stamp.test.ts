import { join } from "node:path";
import { expect } from "vitest";
import { repository, test } from "../hosts/support/sandbox.js";

test("each program's verifier accepts its result, and rejects it once spoilt", async ({ project }) => {
  const { code, stdout, stderr } = await project.tstm("run", join(repository, "test/examples/programs/spoilt.ts"));
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(JSON.parse(stdout)).toEqual({
    "vacation: a lost decrement": "an offer disagrees with its bookings",
    "vacation: an unpaid refund": "the bookings differ from what was paid",
    "vacation: unrecorded places": "the places differ from what was added",
    "ssca2: a lost count": "a vertex has the wrong degree",
    "ssca2: a changed weight": "a vertex has an edge that is not in the list",
    "ssca2: shared room": "the edges of two vertices overlap",
    "genome: a wrong overlap": "the chain spells another gene",
    "genome: a skipped segment": "a read is missing from the chain",
    "genome: a loop": "a segment is in the chain twice, or was never read",
    "intruder: a missed attack": "the attacks found are not those that were planted",
    "intruder: a false alarm": "the attacks found are not those that were planted",
    "intruder: a garbled message": expect.stringMatching(/^flow \d+ is garbled/),
    "intruder: a lost message": "a flow was never delivered",
    "clomp: a round twice": expect.stringMatching(/^zone \d holds the wrong sum/),
    "sortedList: a lost link": "key 0 disagrees with the accounts",
    "sortedList: a loop": "the keys are out of order",
  });
});
