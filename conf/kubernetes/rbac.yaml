# The account that the driver runs as, and what it needs to start and remove its executors.
apiVersion: v1
kind: Namespace
metadata:
  name: hokalman
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: hokalman
  namespace: hokalman
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: hokalman
  namespace: hokalman
rules:
  - apiGroups: [""]
    resources: [pods, services, configmaps, persistentvolumeclaims]
    verbs: [get, list, watch, create, update, patch, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: hokalman
  namespace: hokalman
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: hokalman
subjects:
  - kind: ServiceAccount
    name: hokalman
    namespace: hokalman
