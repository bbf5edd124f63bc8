import { array, object, string } from "zod";
import { type Call, created, type Routes } from "../call.ts";
import { ApiError, found } from "../errors.ts";
import { labelJson } from "../json.ts";
import type { Pull } from "../pull.ts";

const names = object({ labels: array(string()) });
const newLabel = object({
  name: string(),
  color: string().optional(),
  description: string().optional(),
});

export function labelsJson({ repository, labels }: Pull) {
  return labels.map((name) =>
    labelJson(repository, repository.findLabel(name) ?? repository.addLabel(name)),
  );
}

function findLabel(call: Call) {
  return found(call.repository.findLabel(call.param("name")));
}

function addLabels(call: Call) {
  for (const name of call.input(names).labels) call.pull.addLabel(name, call.user);
  return labelsJson(call.pull);
}

export const labelRoutes: Routes = {
  "GET /repos/{owner}/{repo}/labels": (call) =>
    call.page(call.repository.labels, (label) => labelJson(call.repository, label)),

  "POST /repos/{owner}/{repo}/labels": (call) => {
    const { repository } = call;
    const { name, color, description } = call.input(newLabel);
    if (repository.findLabel(name)) {
      const errors = [{ resource: "Label", code: "already_exists", field: "name" }];
      throw new ApiError(422, "Validation Failed", errors);
    }
    return created(labelJson(repository, repository.addLabel(name, color, description)));
  },

  "GET /repos/{owner}/{repo}/labels/{name}": (call) => labelJson(call.repository, findLabel(call)),

  "PATCH /repos/{owner}/{repo}/labels/{name}": (call) => {
    const changes = call.input(newLabel.omit({ name: true }));
    return labelJson(call.repository, Object.assign(findLabel(call), changes));
  },

  "GET /repos/{owner}/{repo}/issues/{issue_number}/labels": (call) =>
    call.page(labelsJson(call.pull), (label) => label),

  "POST /repos/{owner}/{repo}/issues/{issue_number}/labels": addLabels,

  "PUT /repos/{owner}/{repo}/issues/{issue_number}/labels": (call) => {
    const { labels } = call.input(names);
    const unwanted = call.pull.labels.filter((name) => !labels.includes(name));
    for (const name of unwanted) call.pull.removeLabel(name, call.user);
    return addLabels(call);
  },

  "DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}": (call) => {
    call.pull.removeLabel(call.param("name"), call.user);
    return labelsJson(call.pull);
  },
};
